// A layout in the manner of nginx's log_format: each $name runs up to the text that follows it.
#include <fmt/core.h>

#include <array>

#include "core/error.hpp"
#include "request.hpp"
#include "settings/value.hpp"

namespace logtrip::parse {
namespace {

constexpr std::size_t max_layout_variables = 64;
constexpr std::size_t time_local_size = 26;  // 04/Mar/2031:15:06:07 +0000

struct LayoutVariable {
  enum class Kind { text, list, request, status, time_local, time };

  std::string name;
  Kind kind = Kind::text;
  std::string behind;  // up to the next variable; empty only for the last

  [[nodiscard]] bool is_time() const { return kind == Kind::time || kind == Kind::time_local; }
};

LayoutVariable::Kind kind_of_variable(std::string_view name) {
  using enum LayoutVariable::Kind;
  if (name == "time_iso8601" || name == "msec") {
    return time;
  }
  if (name.starts_with("upstream_") || name.ends_with("x_forwarded_for")) {
    return list;
  }
  if (name == "time_local") {
    return time_local;
  }
  if (name == "status") {
    return status;
  }
  return name == "request" ? request : text;
}

// Takes "$name" or "${name}" off the front. Empty if the dollar sign is only that.
std::string_view take_variable_name(std::string_view& layout) {
  const std::size_t begin = layout.starts_with("${") ? 2 : 1;
  std::size_t end = begin;
  while (end < layout.size() && is_word_byte(layout[end])) {
    ++end;
  }
  if (begin == 2 && (end == begin || !layout.substr(end).starts_with('}'))) {
    throw Error{R"(a "${" in the layout needs a name of letters, digits and "_", and then "}")"};
  }
  const std::string_view name = layout.substr(begin, end - begin);
  layout.remove_prefix(name.empty() ? 0 : end + begin - 1);
  return name;
}

bool starts_with_time_local(std::string_view text) {
  return text.size() >= time_local_size && is_digit(text[0]) && text[2] == '/' && text[6] == '/' && text[11] == ':' &&
         text[20] == ' ';
}

// nginx parts the values of several upstreams with ", " and " : ".
bool is_inside_list(std::string_view text, std::size_t at) {
  const std::string_view before = text.substr(0, at);
  return text[at] == ' ' && (before.ends_with(',') || before.ends_with(" :") || text.substr(at).starts_with(" : "));
}

class LayoutParser final : public Parser {
 public:
  // Throws Error.
  explicit LayoutParser(std::string_view layout) {
    for (layout = trim(layout); !layout.empty();) {
      const std::string_view name = layout.starts_with('$') ? take_variable_name(layout) : std::string_view{};
      if (!name.empty()) {
        add_variable(name);
        continue;
      }
      (variables_.empty() ? start_ : variables_.back().behind) += layout.front();
      layout.remove_prefix(1);
    }
    if (variables_.empty()) {
      throw Error{"this layout has no $name, so it gives no field"};
    }
  }

  Parsed parse(std::string_view text, FieldWriter& fields) const override {
    std::array<std::string_view, max_layout_variables> values;
    std::size_t count = 0;
    const bool is_read =
        scan(text, [&](const LayoutVariable& /*variable*/, std::string_view value) { values.at(count++) = value; });
    for (std::size_t index = 0; is_read && index < count && fields.wants_more(); ++index) {
      const std::string_view value = values.at(index);
      add_unless_dash(fields, variables_[index].name, value);
      if (variables_[index].kind == LayoutVariable::Kind::request) {
        add_request(value, fields);
      }
    }
    return {.fits = is_read};
  }

  [[nodiscard]] bool fits(std::string_view text) const override {
    return scan(text, [](const LayoutVariable& /*variable*/, std::string_view /*value*/) {});
  }

  [[nodiscard]] std::optional<std::string_view> time_in(std::string_view text) const override {
    if (!has_time_) {
      return std::nullopt;
    }
    std::string_view time;
    const bool is_read = scan(text, [&](const LayoutVariable& variable, std::string_view value) {
      time = time.empty() && variable.is_time() ? value : time;
    });
    return is_read ? time : std::string_view{};
  }

  [[nodiscard]] std::string_view name() const override { return "layout"; }
  [[nodiscard]] bool is_verbatim(std::string_view /*field*/) const override { return true; }

  [[nodiscard]] FieldCatalogue catalogue() const override {
    FieldCatalogue catalogue{.is_open = false};
    for (const LayoutVariable& variable : variables_) {
      catalogue.names.push_back(variable.name);
      if (variable.kind == LayoutVariable::Kind::request) {
        catalogue.names.insert(catalogue.names.end(), request_fields.begin(), request_fields.end());
      }
    }
    return catalogue;
  }

 private:
  void add_variable(std::string_view name) {
    if (!variables_.empty() && variables_.back().behind.empty()) {
      throw Error{fmt::format("nothing in the layout parts ${} from ${}; write one name for both",
                              variables_.back().name, name)};
    }
    if (variables_.size() == max_layout_variables) {
      throw Error{fmt::format("a layout takes at most {} names", max_layout_variables)};
    }
    variables_.push_back({.name = std::string{name}, .kind = kind_of_variable(name)});
    has_time_ = has_time_ || variables_.back().is_time();
  }

  // Whether the text that follows a variable, found at `at`, is only part of its value.
  [[nodiscard]] bool is_part_of_value(std::size_t index, std::string_view text, std::size_t at) const {
    const LayoutVariable& variable = variables_[index];
    if (text[at] == '"' && is_behind_backslash(text, at)) {
      return true;
    }
    if (variable.kind == LayoutVariable::Kind::list && is_inside_list(text, at)) {
      return true;
    }
    // A user name may hold blanks and brackets.
    if (index + 1 < variables_.size() && variables_[index + 1].kind == LayoutVariable::Kind::time_local) {
      const std::string_view next = text.substr(at + variable.behind.size());
      return !starts_with_time_local(next) || !next.substr(time_local_size).starts_with(variables_[index + 1].behind);
    }
    return false;
  }

  // Where the value at the front of the text ends.
  [[nodiscard]] std::size_t end_of_value(std::size_t index, std::string_view text) const {
    const LayoutVariable& variable = variables_[index];
    if (variable.behind.empty()) {
      return text.size();
    }
    std::size_t from = 0;
    if (variable.kind == LayoutVariable::Kind::time_local && starts_with_time_local(text)) {
      from = time_local_size;
    } else if (variable.kind == LayoutVariable::Kind::request && variable.behind.front() == ' ') {
      const std::size_t protocol = text.find(" HTTP/");
      from = protocol == nowhere ? 0 : protocol + 1;
    }
    std::size_t at = text.find(variable.behind, from);
    while (at != nowhere && is_part_of_value(index, text, at)) {
      at = text.find(variable.behind, at + 1);
    }
    return at;
  }

  static bool is_plausible(const LayoutVariable& variable, std::string_view value) {
    if (variable.is_time()) {
      return !value.empty() && is_digit(value.front());
    }
    return variable.kind != LayoutVariable::Kind::status || value == "-" || is_all_digits(value);
  }

  template <typename Visit>
  bool scan(std::string_view text, const Visit& visit) const {
    text = first_line_of(text);
    if (!text.starts_with(start_)) {
      return false;
    }
    text.remove_prefix(start_.size());
    for (std::size_t index = 0; index < variables_.size(); ++index) {
      const LayoutVariable& variable = variables_[index];
      const std::size_t end = end_of_value(index, text);
      if (end == nowhere) {
        return false;
      }
      const std::string_view value = variable.behind.empty() ? trim(text) : text.substr(0, end);
      if (!is_plausible(variable, value)) {
        return false;
      }
      visit(variable, value);
      text.remove_prefix(end + variable.behind.size());
    }
    return trim(text).empty();
  }

  std::string start_;  // before the first variable
  std::vector<LayoutVariable> variables_;
  bool has_time_ = false;
};

}  // namespace

ParserPtr read_layout(const settings::Value& value) {
  try {
    if (const std::optional<std::string> layout = value.text()) {
      return std::make_shared<LayoutParser>(*layout);
    }
  } catch (const Error& fault) {
    value.error(fault.what());
  }
  return auto_parser();
}

}  // namespace logtrip::parse
