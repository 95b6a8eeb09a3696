// Highway 1.0's shared library calibrates a timer for its own benchmarks as it is loaded, which costs every command
// about 4 ms: as much as searching 40 MB. We never use that timer, and a program's definition of a function takes the
// place of a library's. Weak, so that a static Highway, which has no such cost, still links.
#include <cstdint>

namespace hwy::platform {

[[gnu::weak, gnu::visibility("default")]] std::uint64_t TimerResolution() { return 1; }

}  // namespace hwy::platform
