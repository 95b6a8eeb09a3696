// A source as its config describes it. Paths are absolute.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "core/text.hpp"
#include "core/time.hpp"

namespace logtrip::spec {

enum class Start { end, beginning };

// What it means that no file matches a source's paths.
enum class IfMissing {
  wait,    // nothing unusual
  fail,    // logtrip is unhealthy
  ignore,  // nothing is absent until one does
};

// The wrapper that a container runtime puts around each line.
enum class LineFormat { automatic, text, docker, cri };

struct Multiline {
  enum class Kind { start_pattern, java, python, indented };

  Kind kind = Kind::start_pattern;
  std::string start;  // a regex that matches a record's first line
  Duration wait = std::chrono::seconds{1};
};

struct Timestamp {
  bool enabled = true;
  std::optional<std::string> field;   // read from this field rather than from the text
  std::optional<std::string> format;  // strptime; otherwise any known kind
  std::optional<std::string> zone;    // otherwise the machine's
};

struct Journal {
  std::vector<std::string> units;
  std::optional<int> priority;  // 0 (emerg) to 7 (debug): this one and the more urgent
  std::optional<std::string> directory;

  friend bool operator==(const Journal&, const Journal&) = default;
};

struct Source {
  std::string name;
  std::vector<std::string> paths;    // globs; none for the journal
  std::vector<std::string> exclude;  // one with no slash is for base names
  std::vector<std::string> rotated;  // globs for other places that rotations go to
  std::optional<Journal> journal;
  std::vector<std::string> rules;  // globs for the names of the rules that read it; none means all
  IfMissing if_missing = IfMissing::wait;
  Start start = Start::end;
  LineFormat format = LineFormat::automatic;
  std::optional<Multiline> multiline;
  Timestamp timestamp;
  std::optional<std::string> path_fields;
  NamedValues labels;
};

}  // namespace logtrip::spec
