// A YAML file as a small tree with positions. Aliases are resolved and merges are done.
#pragma once

#include <cstddef>
#include <cstdint>
#include <deque>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "settings/report.hpp"

namespace logtrip::settings {

struct Node;

struct Entry {
  const Node* key = nullptr;  // a scalar
  const Node* value = nullptr;
};

// Invariants: there are no cycles, no path down is longer than max_nesting, and the keys of a map differ.
// An alias is the very node that it stands for.
struct Node {
  // A faulty node has been reported already, so readers pass over it in silence.
  enum class Kind : std::uint8_t { null, scalar, list, map, faulty };
  // `flow` is for [...] and {...}; `block` is for indented collections, "|" and ">".
  enum class Style : std::uint8_t { plain, double_quoted, single_quoted, block, flow };

  Kind kind = Kind::null;
  Style style = Style::plain;
  // Signs that YAML changed unquoted text:
  bool cut_at_hash = false;    // error #42
  bool joined_lines = false;   // two lines became one
  bool unused_anchor = false;  // &x y

  const std::string* file = nullptr;
  std::uint32_t line = 1;
  std::uint32_t column = 1;

  std::string text;  // a scalar's, or how a null was spelt
  std::vector<const Node*> items;
  std::vector<Entry> entries;

  [[nodiscard]] Location location() const { return {*file, line, column}; }
};

// Nodes point into it, so it stays where it was made.
struct Document {
  std::string file;
  std::deque<Node> nodes;
  const Node* root = nullptr;  // null if the file holds nothing
};

// Takes a file's bytes as they were saved. Gives null, having reported why, if they are not YAML. Throws Refusal.
[[nodiscard]] std::unique_ptr<Document> parse_yaml(const std::string& file, std::string bytes, Loading& loading);

}  // namespace logtrip::settings
