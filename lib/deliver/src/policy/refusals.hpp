// Whether a receiver refuses logtrip or its alerts. It is saved, since a restart mends nothing.
#pragma once

#include <cstdint>
#include <string>

#include "core/saved.hpp"
#include "deliver/dispatcher.hpp"

namespace logtrip::deliver {

class Refusals {
 public:
  static constexpr std::uint64_t alerts_in_a_row = 3;

  // Settings that differ from the last, which may be those of an earlier run, end a refusal.
  void configure(const SinkConfig& sink);

  void note_delivery();
  // `reason` is free of secrets.
  void note_failure(Retry retry, const std::string& reason);

  [[nodiscard]] Refusal verdict() const;
  [[nodiscard]] const std::string& reason() const { return state_.reason; }

  void restore(Unpacker& record);
  [[nodiscard]] bool has_changes() const { return state_ != saved_; }
  void save(Packer& record) const;
  void mark_saved() { saved_ = state_; }

 private:
  struct State {
    bool of_logtrip = false;
    std::uint64_t alerts = 0;    // since the last delivery
    std::uint64_t settings = 0;  // the fingerprint of those that were refused
    std::string reason;
    friend bool operator==(const State&, const State&) = default;
  };

  std::uint64_t settings_ = 0;
  State state_;
  State saved_;
};

}  // namespace logtrip::deliver
