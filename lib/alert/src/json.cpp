// An alert to JSON and back.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "alert/render.hpp"
#include "core/error.hpp"
#include "kind_names.hpp"

namespace logtrip::alert {
namespace {

using Json = nlohmann::ordered_json;

// Overwrites an object's members in order. Where a member is already there, its name and storage are reused.
class Refill {
 public:
  explicit Refill(Json& object) : members_(members_of(object)) {}
  Refill(const Refill&) = delete;
  Refill& operator=(const Refill&) = delete;
  ~Refill() { drop_rest(); }

  Json& member(std::string_view name) {
    if (filled_ == members_.size() || members_[filled_].first != name) {
      drop_rest();
      members_.emplace_back(name, nullptr);
    }
    return members_[filled_++].second;
  }

  void text(std::string_view name, std::string_view value) {
    Json& slot = member(name);
    if (slot.is_string()) {
      slot.get_ref<std::string&>() = value;
    } else {
      slot = value;
    }
  }

  void number(std::string_view name, std::optional<std::uint64_t> value) {
    member(name) = value ? Json(*value) : Json(nullptr);
  }

  [[nodiscard]] bool has(std::string_view name) const {
    return std::any_of(members_.data(), members_.data() + filled_,
                       [&](const auto& each) { return each.first == name; });
  }

 private:
  using Members = Json::object_t::Container;

  static Members& members_of(Json& object) {
    if (!object.is_object()) {
      object = Json::object();
    }
    return object.get_ref<Json::object_t&>();
  }

  void drop_rest() {
    while (members_.size() > filled_) {
      members_.pop_back();
    }
  }

  Members& members_;
  std::size_t filled_ = 0;
};

void fill_values(Json& object, const NamedValues& values) {
  Refill members{object};
  for (const auto& [name, value] : values) {
    if (!members.has(name)) {
      members.text(name, value);
    }
  }
}

void fill_matches(Json& array, const std::vector<Match>& matches) {
  if (!array.is_array()) {
    array = Json::array();
  }
  auto& elements = array.get_ref<Json::array_t&>();
  elements.resize(matches.size());
  for (std::size_t index = 0; index < matches.size(); ++index) {
    Refill members{elements[index]};
    members.text("pattern", matches[index].pattern);
    members.number("start", matches[index].start);
    members.number("end", matches[index].end);
  }
}

void fill_optional_members(Refill& members, const Alert& alert) {
  if (!alert.description.empty()) {
    members.text("description", alert.description);
  }
  if (alert.text_offset) {
    members.member("truncated") = true;
    members.number("text_offset", alert.text_offset);
  }
  if (alert.partial) {
    members.member("partial") = true;
  }
  if (alert.late) {
    members.member("late") = alert.late->count();
  }
  if (alert.lasting) {
    members.member("lasting") = true;
  }
  if (alert.before) {
    members.member("before") = *alert.before;
  }
  if (alert.after) {
    members.member("after") = *alert.after;
  }
  if (!alert.samples.empty()) {
    members.member("samples") = alert.samples;
  }
  if (!alert.counts.empty()) {
    Refill counts{members.member("counts")};
    for (const auto& [rule, count] : alert.counts) {
      counts.number(rule, count);
    }
  }
}

void fill(Json& document, const Alert& alert) {
  Refill members{document};
  members.text("id", alert.id);
  members.text("incident", alert.incident);
  members.text("time", format_utc(alert.time));
  members.text("rule", alert.rule);
  members.text("kind", name_of(alert.kind));
  members.text("severity", name_of(alert.severity));
  members.text("message", alert.message);
  members.number("count", alert.count);
  members.text("host", alert.host);
  members.text("source", alert.source);
  members.text("file", alert.file);
  members.number("offset", alert.offset);
  members.number("line", alert.line);
  members.text("text", alert.text);
  fill_matches(members.member("matches"), alert.matches);
  fill_values(members.member("key"), alert.key);
  fill_values(members.member("fields"), alert.fields);
  fill_values(members.member("labels"), alert.labels);
  fill_optional_members(members, alert);
}

// One document and one serializer for all of a thread's alerts: building them anew costs more than writing them out.
class Writer {
 public:
  std::string write(const Alert& alert) {
    fill(document_, alert);
    output_.clear();
    serializer_.dump(document_, /*pretty_print=*/false, /*ensure_ascii=*/false, /*indent_step=*/0);
    return output_;
  }

 private:
  Json document_;
  std::string output_;
  nlohmann::detail::serializer<Json> serializer_{nlohmann::detail::output_adapter<char>{output_}, ' ',
                                                 Json::error_handler_t::replace};
};

template <typename Enum, std::size_t size>
Enum named(const std::array<std::string_view, size>& names, const std::string& name) {
  const auto found = std::find(names.begin(), names.end(), name);
  if (found == names.end()) {
    throw Error{"not an alert: unknown word \"" + name + '"'};
  }
  return static_cast<Enum>(found - names.begin());
}

std::string take_text(Json& value) { return std::move(value.get_ref<std::string&>()); }

template <typename Value>
std::optional<Value> optional_member(const Json& object, std::string_view name) {
  const auto found = object.find(name);
  return found == object.end() || found->is_null() ? std::nullopt : std::optional{found->get<Value>()};
}

template <typename Value>
std::vector<std::pair<std::string, Value>> pairs_of(const Json& object) {
  std::vector<std::pair<std::string, Value>> pairs;
  for (const auto& [name, value] : object.get_ref<const Json::object_t&>()) {
    pairs.emplace_back(name, value.template get<Value>());
  }
  return pairs;
}

Alert take_alert(Json& document) {
  using Lines = std::vector<std::string>;
  const auto time = parse_utc(take_text(document.at("time")));
  if (!time) {
    throw Error{"not an alert: its time cannot be read"};
  }
  Alert alert{.id = take_text(document.at("id")),
              .incident = take_text(document.at("incident")),
              .time = *time,
              .rule = take_text(document.at("rule")),
              .kind = named<Kind>(kind_names, take_text(document.at("kind"))),
              .severity = named<Severity>(severity_names, take_text(document.at("severity"))),
              .message = take_text(document.at("message")),
              .count = document.at("count").get<std::uint64_t>(),
              .host = take_text(document.at("host")),
              .source = take_text(document.at("source")),
              .file = take_text(document.at("file")),
              .offset = optional_member<std::uint64_t>(document, "offset"),
              .line = optional_member<std::uint64_t>(document, "line"),
              .text = take_text(document.at("text")),
              .key = pairs_of<std::string>(document.at("key")),
              .fields = pairs_of<std::string>(document.at("fields")),
              .labels = pairs_of<std::string>(document.at("labels")),
              .description = optional_member<std::string>(document, "description").value_or(""),
              .text_offset = optional_member<std::uint64_t>(document, "text_offset"),
              .partial = optional_member<bool>(document, "partial").value_or(false),
              .lasting = optional_member<bool>(document, "lasting").value_or(false),
              .before = optional_member<Lines>(document, "before"),
              .after = optional_member<Lines>(document, "after"),
              .samples = optional_member<Lines>(document, "samples").value_or(Lines{})};
  for (Json& match : document.at("matches")) {
    alert.matches.push_back(
        {take_text(match.at("pattern")), match.at("start").get<std::uint64_t>(), match.at("end").get<std::uint64_t>()});
  }
  if (const auto late = optional_member<std::chrono::seconds::rep>(document, "late")) {
    alert.late = std::chrono::seconds{*late};
  }
  if (document.contains("counts")) {
    alert.counts = pairs_of<std::uint64_t>(document.at("counts"));
  }
  return alert;
}

void flatten_into(NamedValues& values, const std::string& path, const Json& value) {
  if (value.is_structured()) {
    for (const auto& item : value.items()) {
      flatten_into(values, path.empty() ? item.key() : path + '.' + item.key(), item.value());
    }
  } else {
    values.emplace_back(path, value.is_string() ? value.get<std::string>() : value.dump());
  }
}

}  // namespace

std::string to_json(const Alert& alert) {
  thread_local Writer writer;
  return writer.write(alert);
}

Alert from_json(std::string_view json) {
  try {
    Json document = Json::parse(json);
    return take_alert(document);
  } catch (const Json::exception& fault) {
    throw Error{std::string{"not an alert: "} + fault.what()};
  }
}

NamedValues flatten(const Alert& alert) {
  NamedValues values;
  flatten_into(values, "", Json::parse(to_json(alert)));
  return values;
}

}  // namespace logtrip::alert
