#include "logtrip/match/stream.hpp"

#include "seam.hpp"

namespace logtrip::match {

class Stream::State {
 public:
  explicit State(std::shared_ptr<const detail::CompiledSet> set) : set_(std::move(set)), seam_(*set_) {}

  Work feed(std::string_view piece, const OccurrenceHandler& on_occurrence) {
    if (piece.empty()) {
      return {};
    }
    settle_open_words(!detail::is_word(piece.front()), on_occurrence);
    const std::size_t crossed = cross_seam(piece, on_occurrence);

    const OccurrenceHandler inside = [&](const Occurrence& found) {
      report({.pattern = found.pattern, .start = offset_ + found.start, .end = offset_ + found.end}, piece,
             on_occurrence);
    };
    detail::Findings findings{set_->store(), piece, inside};
    Work work = set_->search(findings);

    work.steps += crossed + (crossed < piece.size() ? open_seam(piece) : 0);
    remember(piece);
    offset_ += piece.size();
    return work;
  }

  void finish(const OccurrenceHandler& on_occurrence) {
    settle_open_words(true, on_occurrence);
    seam_.reset();
    recent_.clear();
    offset_ = 0;
  }

 private:
  // Runs the automata on until no match that began in an earlier piece is under way.
  std::size_t cross_seam(std::string_view piece, const OccurrenceHandler& on_occurrence) {
    std::size_t read = 0;
    while (read < piece.size() && seam_.depth() > read) {
      const char byte = piece[read++];
      seam_.step(byte, [&](PatternId id, std::size_t size) {
        if (size > read) {
          report({.pattern = id, .start = offset_ + read - size, .end = offset_ + read}, piece, on_occurrence);
        }
        return size > read;
      });
    }
    return read;
  }

  // Finds the matches that are under way at the end of the piece.
  std::size_t open_seam(std::string_view piece) {
    const detail::PatternStore& store = set_->store();
    std::size_t count = 0;
    while (count < piece.size() && count + 1 < store.longest() && store.uses(piece[piece.size() - count - 1])) {
      ++count;
    }
    seam_.reset();
    for (const char byte : piece.substr(piece.size() - count)) {
      seam_.step(byte, [](PatternId, std::size_t) { return false; });
    }
    return count;
  }

  void report(const Occurrence& found, std::string_view piece, const OccurrenceHandler& on_occurrence) {
    if (set_->store()[found.pattern].whole_word) {
      if (found.start > 0 && detail::is_word(byte_at(found.start - 1, piece))) {
        return;
      }
      if (found.end == offset_ + piece.size()) {
        open_words_.push_back(found);
        return;
      }
      if (detail::is_word(byte_at(found.end, piece))) {
        return;
      }
    }
    on_occurrence(found);
  }

  void settle_open_words(bool word_ended, const OccurrenceHandler& on_occurrence) {
    if (word_ended) {
      std::for_each(open_words_.begin(), open_words_.end(), std::cref(on_occurrence));
    }
    open_words_.clear();
  }

  [[nodiscard]] char byte_at(std::uint64_t offset, std::string_view piece) const {
    return offset >= offset_ ? piece[offset - offset_] : recent_[recent_.size() - (offset_ - offset)];
  }

  // Keeps the match under way and its left neighbour. Trimming only at twice that keeps it linear.
  void remember(std::string_view piece) {
    if (!set_->store().has_whole_words()) {
      return;
    }
    const std::size_t needed = seam_.depth() + 1;
    recent_ += piece.substr(piece.size() - std::min(needed, piece.size()));
    if (recent_.size() > 2 * needed) {
      recent_.erase(0, recent_.size() - needed);
    }
  }

  std::shared_ptr<const detail::CompiledSet> set_;
  detail::Seam seam_;
  std::uint64_t offset_ = 0;
  std::string recent_;
  std::vector<Occurrence> open_words_;  // at most one for each pattern
};

Stream::Stream(const PatternSet& set) : state_(std::make_unique<State>(set.compiled_)) {}
Stream::Stream(Stream&& other) noexcept = default;
Stream& Stream::operator=(Stream&& other) noexcept = default;
Stream::~Stream() = default;

Work Stream::feed(std::string_view piece, const OccurrenceHandler& on_occurrence) {
  return state_->feed(piece, on_occurrence);
}

void Stream::finish(const OccurrenceHandler& on_occurrence) { state_->finish(on_occurrence); }

}  // namespace logtrip::match
