#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "core/message_template.hpp"
#include "readers.hpp"
#include "settings/section.hpp"

namespace logtrip::config {
namespace {

// The last three come from the paths under /var/log/pods.
constexpr std::array<std::string_view, 10> built_in_fields{"rule",  "text",  "file",      "source", "host",
                                                           "count", "match", "namespace", "pod",    "container"};

rules::Context read_context(const Value& value) {
  rules::Context context;
  Section section{value, quote(value.key())};
  section.require_any({"before", "after"});
  section.find("before").read(context.before, &Value::whole_number, 0U, rules::max_context_lines);
  section.find("after").read(context.after, &Value::whole_number, 0U, rules::max_context_lines);
  section.finish();
  return context;
}

void warn_of_count(std::string_view field, const Value& value) {
  if (field == "count") {
    value.warn(
        R"("count" is the alert's own, and has a value only in "message"; for the line's, write "fields.count")");
  }
}

class RuleReader {
 public:
  RuleReader(const Value& value, const Definitions& definitions)
      : value_(value), section_(value, "a rule"), definitions_(definitions) {}

  rules::RuleSettings read() && {
    rule_.location = value_.node().location();
    if (const Setting name = section_.require("name")) {
      rule_.name = name->name().value_or("");
      section_.retitle("rule " + quote(rule_.name));
    }
    rule_.selector = read_selector(section_);
    read_timing();
    adopt_named_fields();
    read_content();
    read_sinks();
    for (const Value& test : section_.find("tests").items()) {
      rule_.tests.push_back(read_rule_test(test, definitions_.sources));
    }
    for (const std::string_view option : {"ignore_case", "word"}) {
      section_.refuse(
          option, fmt::format(R"("{0}" belongs in the match: write "match: {{contains: ..., {0}: true}}")", option));
    }
    for (const std::string_view kind : {"regex", "contains"}) {
      section_.refuse(kind, fmt::format(R"("{0}" belongs in the match: write "match: {{{0}: ...}}")", kind));
    }
    section_.finish();
    return std::move(rule_);
  }

 private:
  rules::SelectorSettings read_selector(Section& section) {
    rules::SelectorSettings selector;
    FieldNames never_captured;
    section.require_any({"match", "where"});
    section.find("match").read(selector.match, read_match, groups_);
    section.find("unless").read(selector.unless, read_match, never_captured);
    section.find("where").read(selector.where, read_where);
    if (const Setting sources = section.find("sources")) {
      selector.sources = definitions_.sources.refer_to_some(*sources);
    }
    for (const rules::FieldTest& test : selector.where) {
      warn_of_count(test.field, value_);
      fields_.insert(test.field);
    }
    return selector;
  }

  std::string read_field_name(const Value& value) {
    named_fields_.push_back(value);
    return value.name().value_or("");
  }

  // Any name may be a key of a JSON line, so only one that is close to a named group is doubted.
  void adopt_named_fields() {
    fields_.insert(groups_.begin(), groups_.end());
    if (named_fields_.empty()) {
      return;
    }
    const std::vector<std::string_view> groups{groups_.begin(), groups_.end()};
    const std::vector<std::string_view> known = known_fields();
    for (const Value& value : named_fields_) {
      const std::string& name = value.node().text;
      const auto near = nearest(name, groups);
      if (near && !std::binary_search(known.begin(), known.end(), name)) {
        value.warn(fmt::format("{} names no known field; did you mean {}? For a JSON or logfmt key, write {}",
                               quote(name), quote(*near), quote("fields." + name)));
      }
      warn_of_count(name, value);
      fields_.insert(name);
    }
  }

  void read_timing() {
    for (const Value& field : section_.find("by").items()) {
      rule_.by.push_back(read_field_name(field));
    }
    if (const Setting threshold = section_.find("threshold")) {
      rule_.threshold = read_threshold(*threshold);
    }
    if (const Setting expect = section_.find("expect")) {
      rule_.follow_up = read_follow_up(*expect, rules::FollowUp::Kind::expect);
    }
    if (const Setting then = section_.find("then")) {
      if (rule_.follow_up) {
        then->key_error(R"("then" cannot go with "expect"; write two rules)");
      }
      rule_.follow_up = read_follow_up(*then, rules::FollowUp::Kind::then);
    }
    if (const Setting absent = section_.find("absent")) {
      if (rule_.threshold || rule_.follow_up) {
        absent->key_error(R"("absent" cannot go with "threshold", "expect" or "then"; write two rules)");
      }
      rule_.absent = absent->positive_duration();
    }
    section_.find("cooldown").read(rule_.cooldown, &Value::duration);
    if (rule_.cooldown == Duration::zero()) {
      rule_.cooldown.reset();  // which lets a rule switch off one that it merged in
    }
    section_.find("max_keys").read(rule_.max_keys, &Value::count);
  }

  rules::Threshold read_threshold(const Value& value) {
    rules::Threshold threshold;
    Section section{value, quote(value.key())};
    section.require("count").read(threshold.count, &Value::count);
    section.require("within").read(threshold.within, &Value::duration);
    if (const Setting distinct = section.find("distinct")) {
      threshold.distinct = read_field_name(*distinct);
    }
    section.finish();
    return threshold;
  }

  rules::FollowUp read_follow_up(const Value& value, rules::FollowUp::Kind kind) {
    Section section{value, quote(value.key())};
    rules::FollowUp follow_up{.kind = kind, .answer = read_selector(section)};
    if (follow_up.answer.sources.empty()) {
      follow_up.answer.sources = rule_.selector.sources;
    }
    section.require("within").read(follow_up.within, &Value::positive_duration);
    section.finish();
    return follow_up;
  }

  // What an alert says. The message comes last, when every field is known.
  void read_content() {
    section_.find("severity").read(rule_.severity, &Value::severity);
    if (const Setting description = section_.find("description")) {
      rule_.description = trim(description->prose().value_or(""));
    }
    section_.find("labels").read(rule_.labels, &Value::labels);
    for (const auto& [name, text] : rule_.labels) {
      fields_.insert(name);
    }
    section_.find("context").read(rule_.context, read_context);
    section_.find("samples").read(rule_.samples, &Value::whole_number, 0U, rules::max_samples);
    section_.find("redact").read(rule_.redact, read_redactions);
    rule_.redact.insert(rule_.redact.begin(), definitions_.redact.begin(), definitions_.redact.end());
    if (const Setting message = section_.find("message")) {
      rule_.message = read_message(*message);
    }
  }

  [[nodiscard]] std::string read_message(const Value& value) const {
    std::string message = value.prose().value_or("");
    if (value.node().style == Node::Style::block) {
      message.erase(message.find_last_not_of('\n') + 1);
    }
    try {
      check_placeholders(MessageTemplate{message}, value);
    } catch (const Error& fault) {
      value.error(fault.what());
    }
    return message;
  }

  void check_placeholders(const MessageTemplate& message, const Value& value) const {
    const std::vector<std::string_view> known = known_fields();
    for (const std::string& name : message.names()) {
      if (name.starts_with("fields.") || std::binary_search(known.begin(), known.end(), name)) {
        continue;
      }
      const auto near = nearest(name, known);
      value.warn(fmt::format("the placeholder {} names no known field; {}", quote(name),
                             near ? fmt::format("did you mean {}?", quote(*near))
                                  : fmt::format("for a JSON or logfmt key, write {}", quote("{fields." + name + "}"))));
    }
  }

  // Sorted.
  [[nodiscard]] std::vector<std::string_view> known_fields() const {
    std::vector<std::string_view> known{built_in_fields.begin(), built_in_fields.end()};
    known.insert(known.end(), fields_.begin(), fields_.end());
    for (const auto& [source, fields] : definitions_.source_fields) {
      if (reads(rule_.selector, source) || (rule_.follow_up && reads(rule_.follow_up->answer, source))) {
        known.insert(known.end(), fields.begin(), fields.end());
      }
    }
    std::sort(known.begin(), known.end());
    return known;
  }

  static bool reads(const rules::SelectorSettings& selector, const std::string& source) {
    const std::vector<std::string>& sources = selector.sources;
    return sources.empty() || std::find(sources.begin(), sources.end(), source) != sources.end();
  }

  void read_sinks() {
    if (const Setting sinks = section_.find("sinks")) {
      rule_.sinks = definitions_.sinks.refer_to_some(*sinks);
      return;
    }
    rule_.sinks = definitions_.default_sinks;
    if (rule_.sinks.empty()) {
      value_.warn(R"(this rule's alerts go nowhere, as every sink has "default: false"; name one in "sinks")");
    }
  }

  Value value_;
  Section section_;
  const Definitions& definitions_;
  rules::RuleSettings rule_;
  FieldNames groups_;
  FieldNames fields_;                // those that the rule itself makes or names
  std::vector<Value> named_fields_;  // in "by" and "distinct"
};

}  // namespace

rules::RuleSettings read_rule(const Value& value, const Definitions& definitions) {
  return RuleReader{value, definitions}.read();
}

}  // namespace logtrip::config
