// Since when each sink has failed, over restarts. A run from cron is too short to see a sink fail for long.
#pragma once

#include <map>
#include <span>
#include <string>

#include "core/saved.hpp"
#include "deliver/dispatcher.hpp"
#include "os/clock.hpp"
#include "status/snapshot.hpp"

namespace logtrip::engine {

class SinkOutages {
 public:
  // The clock must outlive it.
  explicit SinkOutages(const os::Clock& clock) : clock_(clock) {}

  void note(std::span<const deliver::SinkStatus> sinks);
  // It fails, or it failed in an earlier run and has had no chance to show that it works.
  [[nodiscard]] bool may_fail(const std::string& sink) const { return outages_.contains(sink); }
  // Dates each failure from when it began, even if that was in an earlier run.
  void backdate(std::span<status::Sink> sinks) const;

  // As core/saved.hpp describes.
  void restore(Unpacker& value);
  void save(Packer& value) const;
  [[nodiscard]] bool has_changes() const { return changed_; }
  void mark_saved() { changed_ = false; }

 private:
  struct Outage {
    TimePoint since;
    bool inherited = false;  // not stored

    friend bool operator==(const Outage&, const Outage&) = default;
  };

  const os::Clock& clock_;
  SteadyTime started_ = clock_.steady();
  std::map<std::string, Outage> outages_;
  bool changed_ = false;
};

}  // namespace logtrip::engine
