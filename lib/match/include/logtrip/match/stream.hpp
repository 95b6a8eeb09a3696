// Searches text that arrives in pieces. An occurrence split between pieces is found once.
//
//   Stream stream{set};
//   stream.feed("out of me", on_occurrence);
//   stream.feed("mory\n", on_occurrence);
//   stream.finish(on_occurrence);
#pragma once

#include <memory>
#include <string_view>

#include "logtrip/match/pattern_set.hpp"

namespace logtrip::match {

// Holds a few automaton states and no text, however large the set is. Only whole-word patterns make
// it remember bytes: those of the match under way. Use one stream from one thread at a time.
class Stream {
 public:
  explicit Stream(const PatternSet& set);
  Stream(Stream&& other) noexcept;
  Stream& operator=(Stream&& other) noexcept;
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream();

  // Offsets count from the stream's first byte. A whole word that ends with the piece is reported
  // by the next call, when its right neighbour is known.
  Work feed(std::string_view piece, const OccurrenceHandler& on_occurrence);

  // Ends the text, and makes the stream ready for another.
  void finish(const OccurrenceHandler& on_occurrence);

 private:
  class State;
  std::unique_ptr<State> state_;
};

}  // namespace logtrip::match
