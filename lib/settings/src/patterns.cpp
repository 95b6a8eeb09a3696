#include "settings/patterns.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

#include "core/utf8.hpp"
#include "settings/list_file.hpp"

namespace logtrip::settings {
namespace {

// One line of text, as the author meant it.
std::optional<std::string> read_pattern(const Value& value) {
  std::optional<std::string> pattern = value.prose();
  if (!pattern) {
    return std::nullopt;
  }
  const Node& node = value.node();
  if (node.style == Node::Style::block) {
    pattern->erase(pattern->find_last_not_of('\n') + 1);
  }
  const auto control = std::find_if(pattern->begin(), pattern->end(),
                                    [](char byte) { return static_cast<unsigned char>(byte) < ' ' && byte != '\t'; });
  if (pattern->empty()) {
    value.error("a pattern cannot be empty");
  } else if (control == pattern->end()) {
    if (node.joined_lines) {
      value.warn(fmt::format(R"(YAML joins these lines into the one pattern {}; for a list, start each with "- ")",
                             value.shown()));
    }
    return pattern;
  } else if (node.style == Node::Style::double_quoted) {
    value.error("double quotes turned a backslash in this pattern into a control byte; use single quotes");
  } else if (*control == '\n') {
    value.error(R"(a pattern is one line; write a list for several, or a regex with \n to span lines)");
  } else {
    value.error(R"(this pattern holds a control byte; match it with a regex such as '\x1b')");
  }
  return std::nullopt;
}

void check_literal(std::string_view literal, const Location& location, Loading& loading) {
  loading.budget.literals.spend(1, location);
  if (literal.size() > max_literal_size) {
    loading.report.error(location, fmt::format("a pattern may be at most {} bytes long", max_literal_size));
  }
}

void check_regex(std::string_view source, const RegexUse& use, const Location& location, Loading& loading) {
  loading.budget.regexes.spend(1, location);
  try {
    const search::Regex regex{source, use.options};
    if (const auto doubt = regex.doubt(); doubt && !(use.may_match_everything && regex.matches(""))) {
      loading.report.warn(location, *doubt);
    }
    if (use.groups != nullptr) {
      use.groups->insert(regex.group_names().begin(), regex.group_names().end());
    }
  } catch (const Error& fault) {
    loading.report.error(location, fmt::format("bad regex: {}", fault.what()));
  }
}

bool has_unseen_space(std::string_view entry) {
  return entry.ends_with(' ') || entry.ends_with('\t') || entry.find(utf8::no_break_space) != std::string_view::npos;
}

}  // namespace

std::optional<std::string> read_literal(const Value& value) {
  std::optional<std::string> literal = read_pattern(value);
  if (literal) {
    check_literal(*literal, value.node().location(), value.loading());
  }
  return literal;
}

std::vector<std::string> read_literals(const Value& value) {
  warn_of_lost_brackets(value);
  std::vector<std::string> literals;
  for (const Value& item : value.nonempty_items()) {
    literals.push_back(read_literal(item).value_or(""));
  }
  return literals;
}

std::vector<std::string> read_literal_files(const Value& paths) {
  std::vector<std::string> literals;
  bool warned = false;  // once, since an export that pads one entry pads them all
  read_list_files(paths, [&](std::string_view entry, const Location& location) {
    check_literal(entry, location, paths.loading());
    if (!warned && has_unseen_space(entry)) {
      warned = true;
      paths.loading().report.warn(location,
                                  "this entry has a space at its end or a no-break space, and matches only with it; "
                                  "remove it, or move the entry into the config, in quotes");
    }
    literals.emplace_back(entry);
  });
  return literals;
}

std::optional<std::string> read_regex(const Value& value, const RegexUse& use) {
  std::optional<std::string> source = read_pattern(value);
  if (source) {
    check_regex(*source, use, value.node().location(), value.loading());
  }
  return source;
}

std::vector<std::string> read_regexes(const Value& value, const RegexUse& use) {
  warn_of_lost_brackets(value);
  std::vector<std::string> sources;
  for (const Value& item : value.nonempty_items()) {
    sources.push_back(read_regex(item, use).value_or(""));
  }
  return sources;
}

std::vector<std::string> read_regex_files(const Value& paths, const RegexUse& use) {
  std::vector<std::string> sources;
  read_list_files(paths, [&](std::string_view entry, const Location& location) {
    check_regex(entry, use, location, paths.loading());
    sources.emplace_back(entry);
  });
  return sources;
}

std::vector<std::string> read_redactions(const Value& value) {
  std::vector<std::string> sources;
  for (const Value& item : value.items()) {
    sources.push_back(read_regex(item, {.may_match_everything = true}).value_or(""));
  }
  return sources;
}

void warn_of_lost_brackets(const Value& value) {
  const Node& list = value.node();
  if (!value.is_list() || list.style != Node::Style::flow || list.items.size() != 1) {
    return;
  }
  const Node& only = *list.items.front();
  const bool is_alias = only.line != list.line || only.column < list.column;
  if (only.kind == Node::Kind::scalar && only.style == Node::Style::plain && !is_alias) {
    value.warn(
        fmt::format("YAML reads this as a list that holds {}; to match the brackets too, put it all in quotes, "
                    "or else leave them out",
                    quote(only.text)));
  }
}

}  // namespace logtrip::settings
