// The losses that no health alert has told of yet, and when the next such alert may go.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>

#include "core/saved.hpp"
#include "status/snapshot.hpp"

namespace logtrip::engine {

class UntoldLosses {
 public:
  // The first loss of a reason is told at once. While more follow, the pause between alerts doubles.
  static constexpr Duration shortest_pause = std::chrono::minutes{1};
  static constexpr Duration longest_pause = std::chrono::minutes{15};

  struct Untold {
    std::uint64_t count = 0;
    std::uint64_t health_alerts = 0;  // how many of those were health alerts themselves
  };

  enum class When { due, now };
  // Says whether anybody was told.
  using Teller = std::function<bool(const std::string& reason, const Untold&)>;

  // Both run from the start of the process.
  void note(const status::Losses& totals, const status::Losses& of_health_alerts);
  void tell(When when, SteadyTime now, const Teller& teller);

  // As core/saved.hpp describes.
  void restore(Unpacker& value);
  void save(Packer& value) const;
  [[nodiscard]] bool has_changes() const { return changed_; }
  void mark_saved() { changed_ = false; }

 private:
  struct Tally {
    Untold untold;

    // Not stored.
    Untold noted;
    Duration pause{};
    SteadyTime paused_until = SteadyTime::min();
  };

  std::map<std::string, Tally> tallies_;
  bool changed_ = false;
};

}  // namespace logtrip::engine
