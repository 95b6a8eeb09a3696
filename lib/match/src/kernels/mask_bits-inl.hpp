// Compiled once per vector target, hence Highway's toggling guard.
#if defined(LOGTRIP_MASK_BITS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef LOGTRIP_MASK_BITS_INL
#undef LOGTRIP_MASK_BITS_INL
#else
#define LOGTRIP_MASK_BITS_INL
#endif

#include <hwy/highway.h>

#include <bit>
#include <cstring>

HWY_BEFORE_NAMESPACE();
namespace logtrip::match::detail::HWY_NAMESPACE {
namespace hn = hwy::HWY_NAMESPACE;

// Capped so that a mask fits one word on any CPU.
using ByteTag = hn::CappedTag<std::uint8_t, 64>;

template <class Tag>
HWY_INLINE std::uint64_t mask_bits(Tag tag, hn::Mask<Tag> mask) {
  std::uint64_t bits = 0;
  hn::StoreMaskBits(tag, mask, reinterpret_cast<std::uint8_t*>(&bits));
  return bits;
}

HWY_INLINE std::uint32_t* append_positions(std::uint32_t* out, std::size_t base, std::uint64_t bits) {
  for (; bits != 0; bits &= bits - 1) {
    *out++ = static_cast<std::uint32_t>(base) + static_cast<std::uint32_t>(std::countr_zero(bits));
  }
  return out;
}

}  // namespace logtrip::match::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
