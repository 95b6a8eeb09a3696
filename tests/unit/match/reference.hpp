// Brute force, and the matcher's results in the same form.
#pragma once

#include <algorithm>
#include <string>
#include <tuple>
#include <vector>

#include "logtrip/match/stream.hpp"

namespace logtrip::match::reference {

using Occurrences = std::vector<Occurrence>;

inline Occurrences sorted(Occurrences found) {
  std::sort(found.begin(), found.end(), [](const Occurrence& a, const Occurrence& b) {
    return a.start != b.start ? a.start < b.start : a.pattern < b.pattern;
  });
  return found;
}

inline bool occurs_at(const Pattern& pattern, std::string_view text, std::size_t start) {
  const auto lower = [&](char c) { return pattern.ignore_case && c >= 'A' && c <= 'Z' ? c + 32 : c; };
  const auto word_at = [&](std::size_t at) {
    return at < text.size() && (std::isalnum(static_cast<unsigned char>(text[at])) != 0 || text[at] == '_');
  };
  for (std::size_t i = 0; i < pattern.bytes.size(); ++i) {
    if (start + i >= text.size() || lower(text[start + i]) != lower(pattern.bytes[i])) {
      return false;
    }
  }
  return !pattern.whole_word || (!word_at(start - 1) && !word_at(start + pattern.bytes.size()));
}

inline Occurrences brute_force(std::span<const Pattern> patterns, std::string_view text) {
  Occurrences found;
  for (std::size_t start = 0; start < text.size(); ++start) {
    for (PatternId id = 0; id < patterns.size(); ++id) {
      if (occurs_at(patterns[id], text, start)) {
        found.push_back({id, start, start + patterns[id].bytes.size()});
      }
    }
  }
  return found;
}

inline std::vector<LineSpan> lines_of(const Occurrences& found, std::string_view text) {
  std::vector<LineSpan> lines;
  for (const Occurrence& occurrence : found) {
    const std::size_t end = std::min(text.find('\n', occurrence.start), text.size());
    if (occurrence.end <= end && (lines.empty() || lines.back().end != end)) {
      lines.push_back({text.substr(0, occurrence.start).rfind('\n') + 1, end});
    }
  }
  return lines;
}

// Each piece is a copy of its own, so that AddressSanitizer sees any read outside it.
inline Occurrences in_pieces(const PatternSet& set, std::string_view text, std::size_t first, std::size_t rest) {
  Occurrences found;
  const OccurrenceHandler keep = [&](const Occurrence& occurrence) { found.push_back(occurrence); };
  Stream stream{set};
  for (std::size_t size = first; !text.empty(); size = rest) {
    const std::string_view head = text.substr(0, size);
    const std::vector<char> piece(head.begin(), head.end());
    stream.feed({piece.data(), piece.size()}, keep);
    text.remove_prefix(head.size());
  }
  stream.finish(keep);
  return sorted(std::move(found));
}

}  // namespace logtrip::match::reference
