#include "compose.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/hash.hpp"
#include "core/utf8.hpp"

namespace logtrip::rules {
namespace {

constexpr std::size_t max_message_size = 2 * alert::max_text_size;

std::string for_key(const NamedValues& key) {
  std::string text;
  for (const auto& [name, value] : key) {
    text += fmt::format("{}{}={}", text.empty() ? " for " : ", ", name, value);
  }
  return text;
}

std::string plain_sentence(const RuleSettings& rule, const alert::Alert& alert) {
  const std::string key = for_key(alert.key);
  const std::string wait = format_duration(rule.follow_up ? rule.follow_up->within : rule.absent.value_or(Duration{}));
  if (alert.kind == alert::Kind::threshold && rule.threshold) {
    const std::string what = rule.threshold->distinct ? "values of " + *rule.threshold->distinct : "matches";
    return fmt::format("{} {} within {}{}", alert.count, what, format_duration(rule.threshold->within), key);
  }
  switch (alert.kind) {
    case alert::Kind::absent: return fmt::format("Nothing matched in {}{}", wait, key);
    case alert::Kind::unanswered: return fmt::format("No answer within {}{}", wait, key);
    case alert::Kind::sequence: return fmt::format("The second event followed the first within {}{}", wait, key);
    case alert::Kind::resolved: return (rule.absent ? "Matching again" : "Answered late") + key;
    default: return fmt::format("{} more held back by the cooldown{}", alert.count, key);
  }
}

std::string message_of(const Rule& rule, const alert::Alert& alert, const NamedValues& values) {
  if (!rule.message) {
    return alert.kind == alert::Kind::match ? alert.text : plain_sentence(rule.spec, alert);
  }
  std::string message = rule.message->render([&](std::string_view name) -> std::string {
    if (name == "count") {
      return std::to_string(alert.count);
    }
    if (name == "text") {
      return alert.text;
    }
    if (const std::string* value = find_value(values, name)) {
      return *value;
    }
    // An absence that has seen no record has no values.
    if (name == "rule" || name == "host") {
      return name == "rule" ? alert.rule : alert.host;
    }
    const std::string* label = find_value(alert.labels, name);
    return label == nullptr ? "" : *label;
  });
  message.resize(utf8::truncate(message, max_message_size).size());
  return message;
}

}  // namespace

alert::Alert compose(const Rule& rule, const std::string& host, const Occasion& occasion, Evidence evidence) {
  alert::Alert& alert = evidence.draft;
  alert.incident = to_hex(hash_parts({host, rule.spec.name}, occasion.key));
  // An incident must not end before the deadline that opened it.
  alert.time = occasion.kind == alert::Kind::resolved ? occasion.timing.at : occasion.timing.stamp;
  alert.rule = rule.spec.name;
  alert.kind = occasion.kind;
  alert.severity = rule.spec.severity;
  alert.host = host;
  alert.description = rule.spec.description;
  std::erase_if(alert.labels, [&](const auto& label) { return find_value(rule.spec.labels, label.first) != nullptr; });
  alert.labels.insert(alert.labels.end(), rule.spec.labels.begin(), rule.spec.labels.end());
  alert.message = message_of(rule, alert, evidence.values);
  return std::move(alert);
}

}  // namespace logtrip::rules
