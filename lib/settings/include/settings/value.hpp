// Typed reading of the tree. A getter that meets a fault reports it and returns something harmless, so that a reader
// is a straight list of keys and one run finds every fault.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/severity.hpp"
#include "core/text.hpp"
#include "core/time.hpp"
#include "settings/tree.hpp"
#include "settings/wording.hpp"

namespace logtrip::settings {

// A node under the key that leads to it. Cheap to copy; valid while its Document and Loading live.
class Value {
 public:
  Value(const Node& root, Loading& loading) : node_(&root), loading_(&loading) {}

  // The same value, with ${...} expanded in it and all below it. What they stood for is added to `secrets`.
  [[nodiscard]] Value expanding(std::vector<std::string>& secrets) const;

  [[nodiscard]] const Node& node() const { return *node_; }
  [[nodiscard]] Loading& loading() const { return *loading_; }
  [[nodiscard]] bool is_list() const { return node_->kind == Node::Kind::list; }
  [[nodiscard]] bool is_map() const { return node_->kind == Node::Kind::map; }
  [[nodiscard]] std::string_view key() const { return key_ == nullptr ? std::string_view{} : key_->text; }
  [[nodiscard]] Location key_location() const { return (key_ == nullptr ? node_ : key_)->location(); }

  // For messages: the text as it was written, which holds no secret.
  [[nodiscard]] std::string shown() const { return quote(node_->text); }

  void error(const std::string& message) const { loading_->report.error(node_->location(), message); }
  void warn(const std::string& message) const { loading_->report.warn(node_->location(), message); }
  void key_error(const std::string& message) const { loading_->report.error(key_location(), message); }
  // Reports that this is not what its key takes.
  void expected(std::string_view what) const;

  // A list's members. Any other value stands for a list of itself.
  [[nodiscard]] std::vector<Value> items() const;
  [[nodiscard]] std::vector<Value> nonempty_items() const;
  [[nodiscard]] std::vector<Value> entries() const;

  // Nothing after a fault, or when a ${...} in it is not set.
  [[nodiscard]] std::optional<std::string> text(std::string_view what = "text") const;
  // Text of the user's own, with a warning if YAML seems to have changed it.
  [[nodiscard]] std::optional<std::string> prose() const;
  // Short, not empty and with no control bytes.
  [[nodiscard]] std::optional<std::string> name() const;
  // The key, checked like a name.
  [[nodiscard]] std::string key_name() const { return child(*key_, nullptr).name().value_or(""); }
  // Still relative, if it was written so: see paths.hpp.
  [[nodiscard]] std::optional<std::string> path() const;

  [[nodiscard]] bool flag() const;
  [[nodiscard]] double number() const;
  [[nodiscard]] std::uint64_t whole_number(std::uint64_t least, std::uint64_t most) const;
  [[nodiscard]] std::uint64_t count() const { return whole_number(1, max_count); }
  [[nodiscard]] Duration duration() const { return duration_from(Duration::zero()); }
  [[nodiscard]] Duration positive_duration() const { return duration_from(Duration{1}); }
  [[nodiscard]] std::uint64_t size() const;
  [[nodiscard]] Severity severity() const { return static_cast<Severity>(choice(severity_names).value_or(0)); }
  [[nodiscard]] NamedValues labels() const;
  // Which of some lower-case words this is, in any letter case.
  [[nodiscard]] std::optional<std::size_t> choice(Words words) const;

 private:
  [[nodiscard]] Duration duration_from(Duration least) const;
  [[nodiscard]] Value child(const Node& node, const Node* key) const;
  [[nodiscard]] std::string subject() const;

  const Node* node_;
  const Node* key_ = nullptr;
  Loading* loading_;
  std::vector<std::string>* secrets_ = nullptr;
};

}  // namespace logtrip::settings
