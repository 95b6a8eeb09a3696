// Wakes the engine's loop from any thread.
#pragma once

#include <sys/eventfd.h>

#include <cerrno>

#include "core/error.hpp"
#include "os/descriptor.hpp"

namespace logtrip::deliver {

class WakeEvent {
 public:
  WakeEvent() : event_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {
    if (!event_) {
      throw system_fault("cannot make an eventfd", errno);
    }
  }

  [[nodiscard]] int descriptor() const { return event_.get(); }
  void wake() const { ::eventfd_write(event_.get(), 1); }
  void clear() const {
    eventfd_t ignored = 0;
    ::eventfd_read(event_.get(), &ignored);
  }

 private:
  os::Descriptor event_;
};

}  // namespace logtrip::deliver
