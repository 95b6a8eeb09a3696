// Signals as something that a loop waits for beside its other descriptors.
#pragma once

#include <initializer_list>
#include <optional>

#include "os/descriptor.hpp"

namespace logtrip::os {

enum class Signal { terminate, interrupt, hang_up };

// Make it before any thread starts, since threads inherit what it blocks. The signals stay blocked for good: a second
// TERM must not cut short the saving that the first began.
class SignalQueue {
 public:
  // Throws Error.
  SignalQueue(std::initializer_list<Signal> wanted);

  // Readable while a signal waits.
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }

  // Never waits.
  [[nodiscard]] std::optional<Signal> take();

 private:
  Descriptor descriptor_;
};

// For a command with nothing to save: TERM and INT end the process with status 0, even in the middle of a write.
void exit_on_stop_signals();

// A write to a closed pipe, or past a file size limit, then fails with an errno like any other.
void ignore_write_signals();

}  // namespace logtrip::os
