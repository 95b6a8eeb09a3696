#include "os/output.hpp"

#include <poll.h>

#include <utility>

#include "os/descriptor.hpp"

namespace logtrip::os {

void Output::flush() {
  if (size_ == 0) {
    return;
  }
  if (before_writing_) {
    before_writing_();
  }
  if (const int fault = write_all(descriptor_, {buffer_.get(), std::exchange(size_, 0)}); fault != 0) {
    throw OutputFailure{fault};
  }
}

bool Output::abandoned() const {
  pollfd state{.fd = descriptor_};
  return ::poll(&state, 1, 0) > 0 && (state.revents & POLLERR) != 0;
}

void Output::write_past_capacity(std::string_view bytes) {
  while (!bytes.empty()) {
    if (size_ == capacity) {
      flush();
    }
    const std::size_t copied = bytes.copy(buffer_.get() + size_, capacity - size_);
    size_ += copied;
    bytes.remove_prefix(copied);
  }
}

}  // namespace logtrip::os
