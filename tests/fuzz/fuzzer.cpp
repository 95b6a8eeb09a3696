// libFuzzer's entry. $LOGTRIP_FUZZ_TARGET names the target.
#include <cstdint>
#include <cstdlib>

#include "targets.hpp"

namespace {

const logtrip::fuzz::Target& chosen_target() {
  const char* name = std::getenv("LOGTRIP_FUZZ_TARGET");
  for (const logtrip::fuzz::Target& target : logtrip::fuzz::targets) {
    if (name != nullptr && target.name == name) {
      return target;
    }
  }
  throw std::invalid_argument{"LOGTRIP_FUZZ_TARGET must name a folder of tests/fuzz/corpus"};
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const logtrip::fuzz::Target& target = chosen_target();
  target.check({reinterpret_cast<const char*>(data), size});
  return 0;
}
