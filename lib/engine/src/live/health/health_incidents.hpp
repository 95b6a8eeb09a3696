// Which lasting faults people have been told of, so that each is told once and resolved once.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "core/saved.hpp"
#include "status/health.hpp"

namespace logtrip::engine {

class HealthIncidents {
 public:
  // A fault is always told at once. After this many rounds it counts as flapping, and is resolved only once it has
  // stayed away for `calm_time`. The rounds are forgotten when it has been resolved for `memory`.
  static constexpr std::uint64_t prompt_rounds = 3;
  static constexpr Duration calm_time = std::chrono::minutes{5};
  static constexpr Duration memory = std::chrono::hours{1};
  // A small commit may fit where the next one will not.
  static constexpr Duration state_proving_time = std::chrono::seconds{2};
  // Further unreadable paths share one incident, whose subject is empty.
  static constexpr std::size_t max_paths = 10;

  struct Incident {
    status::Fault fault;  // as it was first told
    std::string host;
    TimePoint opened;
    std::vector<std::string> sinks;  // those that were told; none once it is resolved

    // Not stored.
    std::uint64_t rounds = 0;
    bool inherited = false;  // from an earlier run, and not seen in this one
    std::optional<SteadyTime> gone_since;
  };

  struct Review {
    TimePoint now;
    SteadyTime steady;
    bool is_last = false;  // of this run
    const std::string& host;
    std::span<const std::string> sinks;
    // Says whether this run cannot know yet that an inherited fault is over.
    std::function<bool(const status::Fault&)> is_in_doubt;
    std::function<void(const Incident&, std::span<const std::string> sinks)> on_opened;
    std::function<void(const Incident&)> on_resolved;
  };

  void review(std::vector<status::Fault> faults, const Review& review);
  // Takes an incident of an earlier run as open. The sinks that it names are not told again.
  void inherit(Incident incident);
  [[nodiscard]] bool empty() const { return incidents_.empty(); }
  [[nodiscard]] const Incident* find_open(status::Fault::Reason reason, const std::string& subject) const;

  // As core/saved.hpp describes.
  void restore(Unpacker& value);
  void save(Packer& value) const;
  [[nodiscard]] bool has_changes() const { return changed_; }
  void mark_saved() { changed_ = false; }

 private:
  using Identity = std::pair<status::Fault::Reason, std::string>;

  void fold_paths(std::vector<status::Fault>& faults) const;
  void note_present(status::Fault fault, const Review& review);
  // Says whether the incident is still worth remembering.
  bool note_gone(Incident& incident, const Review& review);

  std::map<Identity, Incident> incidents_;
  bool changed_ = false;
};

}  // namespace logtrip::engine
