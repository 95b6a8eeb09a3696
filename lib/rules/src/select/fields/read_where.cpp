// `where`: tests on fields.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <utility>

#include "condition.hpp"
#include "core/text.hpp"
#include "functions.hpp"
#include "hosts.hpp"
#include "readers.hpp"
#include "settings/list_file.hpp"
#include "settings/section.hpp"

namespace logtrip::rules {
namespace {

using TestKind = ConditionSettings::Kind;

ConditionSettings read_condition(const Value& value, bool ignore_case);

ConditionSettings on_texts(TestKind kind, std::vector<std::string> texts, bool ignore_case) {
  return {.kind = kind, .texts = std::move(texts), .ignore_case = ignore_case};
}

ConditionSettings branch(TestKind kind, std::vector<ConditionSettings> children) {
  if (children.size() == 1) {
    return std::move(children.front());
  }
  return {.kind = kind, .children = std::move(children)};
}

ConditionSettings negation(ConditionSettings inner) {
  ConditionSettings outer{.kind = TestKind::negation};
  outer.children.push_back(std::move(inner));
  return outer;
}

ConditionSettings read_equals(const Value& value, bool ignore_case) {
  std::vector<std::string> texts;
  for (const Value& item : value.nonempty_items()) {
    texts.push_back(item.prose().value_or(""));
  }
  return on_texts(TestKind::equals, std::move(texts), ignore_case);
}

ConditionSettings read_in_from(const Value& value, bool ignore_case) {
  return on_texts(TestKind::equals, read_literal_files(value), ignore_case);
}

template <TestKind kind>
ConditionSettings read_parts(const Value& value, bool ignore_case) {
  return on_texts(kind, read_literals(value), ignore_case);
}

ConditionSettings read_globs(const Value& value, bool ignore_case) {
  ConditionSettings condition = read_parts<TestKind::glob>(value, ignore_case);
  value.loading().budget.regexes.spend(condition.texts.size(), value.node().location());
  try {
    const Condition trial{condition};
  } catch (const Error&) {
    value.error("this glob is too long");
  }
  return condition;
}

ConditionSettings read_matches(const Value& value, bool ignore_case) {
  return on_texts(TestKind::regex, read_regexes(value, {.options = {.ignore_case = ignore_case}}), ignore_case);
}

template <TestKind kind>
ConditionSettings read_comparison(const Value& value, bool /*ignore_case*/) {
  const std::optional<Number> number = Number::parse(value.text("a number").value_or("0"));
  if (!number) {
    value.expected("a number");
  }
  return {.kind = kind, .number = number.value_or(Number{})};
}

void add_range(ConditionSettings& condition, std::string_view text, const settings::Location& location,
               Loading& loading) {
  loading.budget.literals.spend(1, location);
  if (const std::optional<IpRange> range = parse_cidr(trim(text))) {
    condition.ranges.push_back(*range);
  } else {
    loading.report.error(location, fmt::format("{} is not an address or a range such as 10.0.0.0/8", quote(text)));
  }
}

void add_domain(ConditionSettings& condition, std::string_view text, const settings::Location& location,
                Loading& loading) {
  constexpr std::size_t max_size = 1024;  // a name's 253 characters, in any script
  loading.budget.literals.spend(1, location);
  std::string_view name = trim(text);
  // ".example.com" is the domain, as proxies write it. "*.example.com" keeps its dot, and so leaves out the top.
  name.remove_prefix(name.starts_with('.') || name.starts_with("*.") ? 1 : 0);
  name.remove_suffix(name.ends_with('.') ? 1 : 0);
  if (host_name_in(name) != name || name.find('*') != std::string_view::npos || name.size() > max_size) {
    loading.report.error(location, fmt::format("{} is not a host name such as example.com", quote(text)));
    return;
  }
  if (condition.texts.empty() && parse_ip(name)) {
    loading.report.warn(
        location, fmt::format(R"({} is an address, which "cidr" tests; of a hosts file, keep the names)", quote(text)));
  }
  condition.texts.emplace_back(name);
}

using EntryAdder = void (*)(ConditionSettings&, std::string_view, const settings::Location&, Loading&);

template <TestKind kind, EntryAdder add>
ConditionSettings read_hosts(const Value& value, bool /*ignore_case*/) {
  ConditionSettings condition{.kind = kind, .ignore_case = kind == TestKind::domain};
  for (const Value& item : value.nonempty_items()) {
    if (const auto text = item.text(kind == TestKind::cidr ? "an address range" : "a host name")) {
      add(condition, *text, item.node().location(), item.loading());
    }
  }
  return condition;
}

// Published lists give a reason behind each entry.
template <TestKind kind, EntryAdder add>
ConditionSettings read_host_files(const Value& value, bool /*ignore_case*/) {
  ConditionSettings condition{.kind = kind, .ignore_case = kind == TestKind::domain};
  read_list_files(value, [&](std::string_view line, const settings::Location& location) {
    line = trim(line);
    if (const std::string_view entry = line.substr(0, line.find_first_of(" \t;#")); !entry.empty()) {
      add(condition, entry, location, value.loading());
    }
  });
  return condition;
}

ConditionSettings read_exists(const Value& value, bool /*ignore_case*/) {
  const ConditionSettings exists{.kind = TestKind::exists};
  return value.flag() ? exists : negation(exists);
}

ConditionSettings read_not(const Value& value, bool ignore_case) {
  return negation(read_condition(value, ignore_case));
}

struct Operator {
  std::string_view key;
  ConditionSettings (*read)(const Value&, bool ignore_case);
};

constexpr std::array<Operator, 17> operators{{
    {"equals", read_equals},
    {"gt", read_comparison<TestKind::gt>},
    {"gte", read_comparison<TestKind::gte>},
    {"lt", read_comparison<TestKind::lt>},
    {"lte", read_comparison<TestKind::lte>},
    {"contains", read_parts<TestKind::contains>},
    {"starts_with", read_parts<TestKind::starts_with>},
    {"ends_with", read_parts<TestKind::ends_with>},
    {"glob", read_globs},
    {"regex", read_matches},
    {"cidr", read_hosts<TestKind::cidr, add_range>},
    {"domain", read_hosts<TestKind::domain, add_domain>},
    {"in_from", read_in_from},
    {"cidr_from", read_host_files<TestKind::cidr, add_range>},
    {"domain_from", read_host_files<TestKind::domain, add_domain>},
    {"exists", read_exists},
    {"not", read_not},
}};

ConditionSettings read_operators(const Value& value, bool ignore_case) {
  Section section{value, "the test on " + quote(value.key())};
  section.find("ignore_case").read(ignore_case, &Value::flag);
  std::vector<ConditionSettings> parts;
  std::vector<std::string_view> keys;
  for (const Operator& each : operators) {
    keys.push_back(each.key);
    if (const Setting operand = section.find(each.key)) {
      parts.push_back(each.read(*operand, ignore_case));
    }
  }
  section.require_any(std::move(keys));
  section.finish(R"(name a nested field with dots, as in "ctx.level")");
  return branch(TestKind::all, std::move(parts));
}

void warn_of_typed_comparison(const Value& value, std::string_view text) {
  if (!text.starts_with('>') && !text.starts_with('<')) {
    return;
  }
  const bool or_equal = text.substr(1).starts_with('=');
  const std::string_view number = trim(text.substr(or_equal ? 2 : 1));
  if (parse_number(number)) {
    value.warn(fmt::format("the field must equal the text {}; to compare numbers, write {{{}{}: {}}}", value.shown(),
                           text.starts_with('>') ? "gt" : "lt", or_equal ? "e" : "", number));
  }
}

ConditionSettings read_condition(const Value& value, bool ignore_case) {
  if (value.is_map()) {
    return read_operators(value, ignore_case);
  }
  std::vector<std::string> texts;
  std::vector<ConditionSettings> choices;
  for (const Value& item : value.nonempty_items()) {
    if (item.is_map() || item.is_list()) {
      choices.push_back(read_condition(item, ignore_case));
    } else {
      texts.push_back(item.prose().value_or(""));
      warn_of_typed_comparison(item, texts.back());
    }
  }
  if (!texts.empty()) {
    choices.insert(choices.begin(), on_texts(TestKind::equals, std::move(texts), ignore_case));
  }
  return branch(TestKind::any, std::move(choices));
}

bool tests_address(const ConditionSettings& condition) {
  return condition.kind == TestKind::cidr || std::ranges::any_of(condition.children, tests_address);
}

void check_call(const FieldTest& test, const Value& entry) {
  if (const std::optional<std::string> doubt = doubt_about_call(test.field)) {
    entry.loading().report.warn(entry.key_location(), *doubt);
  } else if (const std::optional<FieldCall> call = call_in(test.field); call && tests_address(test.condition)) {
    entry.key_error(fmt::format(R"("cidr" tests an address, and {} gives none; test {} itself)", quote(test.field),
                                quote(call->argument)));
  }
}

}  // namespace

std::vector<FieldTest> read_where(const Value& value, bool ignore_case) {
  std::vector<FieldTest> tests;
  for (const Value& entry : value.entries()) {
    tests.push_back({entry.key_name(), read_condition(entry, ignore_case)});
    check_call(tests.back(), entry);
  }
  if (value.is_map() && tests.empty()) {
    value.error(R"("where" tests no field; fill it or remove it)");
  }
  return tests;
}

}  // namespace logtrip::rules
