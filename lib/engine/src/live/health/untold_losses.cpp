#include "untold_losses.hpp"

#include <algorithm>
#include <utility>

#include "core/saved_values.hpp"

namespace logtrip::engine {

void UntoldLosses::note(const status::Losses& totals, const status::Losses& of_health_alerts) {
  const auto take_in = [this](const status::Losses& losses, std::uint64_t Untold::*member) {
    for (const auto& [reason, total] : losses) {
      Tally& tally = tallies_[reason];
      if (const std::uint64_t before = std::exchange(tally.noted.*member, total); total > before) {
        tally.untold.*member += total - before;
        changed_ = true;
      }
    }
  };
  take_in(totals, &Untold::count);
  take_in(of_health_alerts, &Untold::health_alerts);
}

void UntoldLosses::tell(When when, SteadyTime now, const Teller& teller) {
  for (auto& [reason, tally] : tallies_) {
    if (tally.untold.count == 0 || (when == When::due && now < tally.paused_until) || !teller(reason, tally.untold)) {
      continue;
    }
    const bool run_goes_on = now < tally.paused_until + tally.pause;
    tally.pause = run_goes_on ? std::min(2 * tally.pause, longest_pause) : shortest_pause;
    tally.paused_until = now + tally.pause;
    tally.untold = {};
    changed_ = true;
  }
}

void UntoldLosses::restore(Unpacker& value) {
  for (std::uint64_t left = value.number(); left > 0; --left) {
    Untold& untold = tallies_[value.text()].untold;
    unpack_all(value, untold.count, untold.health_alerts);
  }
}

void UntoldLosses::save(Packer& value) const {
  value.number(tallies_.size());
  for (const auto& [reason, tally] : tallies_) {
    pack_all(value, reason, tally.untold.count, tally.untold.health_alerts);
  }
}

}  // namespace logtrip::engine
