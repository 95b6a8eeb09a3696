#include "filter.hpp"
#include "rarity.hpp"

namespace logtrip::match::detail {
namespace {

class PairFilter final : public Filter {
 public:
  PairFilter(const PatternStore& store, PatternId id) {
    const std::string_view bytes = store.bytes(id);
    std::size_t first = 0;
    std::size_t second = 0;
    unsigned best = 0;
    for (std::size_t a = 0; a < bytes.size(); ++a) {
      for (std::size_t b = a + 1; b < std::min(bytes.size(), a + PairKey::max_distance); ++b) {
        // Neighbours and equal bytes occur together more often than their rarities suggest.
        const unsigned score =
            rarity(bytes[a]) + rarity(bytes[b]) + (b - a > 2 ? 2 : 0) + (bytes[a] != bytes[b] ? 4 : 0);
        if (score > best) {
          best = score;
          first = a;
          second = b;
        }
      }
    }
    const auto fold = [&](char byte) { return store[id].ignore_case && is_letter(byte) ? case_bit : std::uint8_t{0}; };
    key_ = {.first = as_byte(bytes[first]),
            .second = as_byte(bytes[second]),
            .first_fold = fold(bytes[first]),
            .second_fold = fold(bytes[second]),
            .distance = second - first};
    probe_ = make_probe(store, id, first, 1);
  }

 private:
  std::size_t find_anchors(const std::uint8_t* text, std::size_t count, std::uint32_t* anchors) const override {
    return find_pairs(key_, text, count, anchors);
  }

  void probe(Waker& waker, std::size_t anchor) const override { waker.probe(probe_, anchor); }

  PairKey key_;
  Probe probe_;
};

}  // namespace

std::unique_ptr<Filter> make_pair_filter(const PatternStore& store, PatternId id) {
  return std::make_unique<PairFilter>(store, id);
}

}  // namespace logtrip::match::detail
