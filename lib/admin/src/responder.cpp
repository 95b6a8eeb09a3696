#include "admin/responder.hpp"

#include <poll.h>
#include <sys/eventfd.h>
#include <sys/socket.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <vector>

#include "core/error.hpp"
#include "core/log.hpp"
#include "os/clock.hpp"

namespace logtrip::admin {
namespace {

// A connection this young is not pushed out: its request may be on the way.
constexpr Duration newcomer_grace = std::chrono::milliseconds{250};
constexpr Duration accept_retry_delay = std::chrono::milliseconds{100};
constexpr std::size_t max_discarded_size = mebibyte;

struct Connection {
  enum class Stage {
    receiving,
    queued,
    sending,
    // Closing a socket with unread input resets it, which could take the answer from the client.
    discarding,
    finished,
  };

  os::Descriptor socket;
  SteadyTime opened;
  Stage stage = Stage::receiving;
  std::string bytes;     // the request, and then the answer
  std::size_t done = 0;  // bytes sent, and then bytes discarded
};

using Stage = Connection::Stage;

bool would_block() { return errno == EAGAIN || errno == EINTR; }
bool is_queued(const Connection& connection) { return connection.stage == Stage::queued; }

class Loop {
 public:
  Loop(os::Descriptor listener, Protocol protocol) : listener_(std::move(listener)), protocol_(std::move(protocol)) {}

  void run(int stop) {
    for (std::vector<pollfd> events = wait(stop); events.back().revents == 0; events = wait(stop)) {
      for (std::size_t index = 0; index < connections_.size(); ++index) {
        if (events[index].revents != 0) {
          step(connections_[index]);
        }
      }
      answer_next();
      std::erase_if(connections_, [now = clock_.steady()](const Connection& connection) {
        return connection.stage == Stage::finished || now >= connection.opened + max_connection_time;
      });
      admit();
    }
  }

 private:
  // One entry for each connection, then the listener's, then that of `stop`.
  std::vector<pollfd> wait(int stop) {
    const SteadyTime now = clock_.steady();
    SteadyTime until = SteadyTime::max();
    std::vector<pollfd> watched;
    for (const Connection& connection : connections_) {
      const short wanted = connection.stage == Stage::sending ? POLLOUT : POLLIN;
      watched.push_back({.fd = is_queued(connection) ? -1 : connection.socket.get(), .events = wanted});
      until = std::min(until, is_queued(connection) ? answer_at_ : connection.opened + max_connection_time);
    }
    const SteadyTime room = room_at();
    watched.push_back({.fd = room <= now ? listener_.get() : -1, .events = POLLIN});
    watched.push_back({.fd = stop, .events = POLLIN});
    until = room <= now ? until : std::min(until, room);
    const auto timeout = std::chrono::ceil<std::chrono::milliseconds>(std::max(until - now, Duration{}));
    ::poll(watched.data(), watched.size(), until == SteadyTime::max() ? -1 : static_cast<int>(timeout.count()));
    return watched;
  }

  auto first_to_give_way() { return std::find_if_not(connections_.begin(), connections_.end(), is_queued); }

  SteadyTime room_at() {
    if (connections_.size() < max_connections) {
      return accept_at_;
    }
    const auto oldest = first_to_give_way();
    return oldest == connections_.end() ? SteadyTime::max() : std::max(accept_at_, oldest->opened + newcomer_grace);
  }

  void admit() {
    while (room_at() <= clock_.steady()) {
      os::Descriptor socket{::accept4(listener_.get(), nullptr, nullptr, SOCK_NONBLOCK | SOCK_CLOEXEC)};
      if (!socket) {
        // Out of descriptors, the listener stays readable.
        accept_at_ = would_block() ? accept_at_ : clock_.steady() + accept_retry_delay;
        return;
      }
      if (connections_.size() >= max_connections) {
        connections_.erase(first_to_give_way());
      }
      connections_.push_back({.socket = std::move(socket), .opened = clock_.steady()});
    }
  }

  void step(Connection& connection) {
    if (connection.stage == Stage::sending) {
      send(connection);
    } else {
      receive(connection);
    }
  }

  void receive(Connection& connection) {
    const ssize_t size = ::recv(connection.socket.get(), buffer_.data(), buffer_.size() - connection.bytes.size(), 0);
    if (size <= 0) {
      connection.stage = size < 0 && would_block() ? connection.stage : Stage::finished;
    } else if (connection.stage == Stage::discarding) {
      connection.done += static_cast<std::size_t>(size);
      connection.stage = connection.done > max_discarded_size ? Stage::finished : Stage::discarding;
    } else {
      connection.bytes.append(buffer_.data(), static_cast<std::size_t>(size));
      const bool ready = connection.bytes.size() == max_request_size || protocol_.is_whole(connection.bytes);
      connection.stage = ready ? Stage::queued : Stage::receiving;
    }
  }

  static void send(Connection& connection) {
    const std::string_view rest = std::string_view{connection.bytes}.substr(connection.done);
    const ssize_t size = ::send(connection.socket.get(), rest.data(), rest.size(), MSG_NOSIGNAL);
    if (size < 0) {
      connection.stage = would_block() ? Stage::sending : Stage::finished;
    } else if (static_cast<std::size_t>(size) < rest.size()) {
      connection.done += static_cast<std::size_t>(size);
    } else {
      ::shutdown(connection.socket.get(), SHUT_WR);
      connection = {.socket = std::move(connection.socket), .opened = connection.opened, .stage = Stage::discarding};
    }
  }

  void answer_next() {
    const auto next = std::find_if(connections_.begin(), connections_.end(), is_queued);
    if (next == connections_.end() || clock_.steady() < answer_at_) {
      return;
    }
    answer_at_ = clock_.steady() + least_time_between_answers;
    try {
      next->bytes = protocol_.answer(next->bytes);
      next->stage = Stage::sending;
      send(*next);
    } catch (const std::exception& error) {
      log::warning(std::string{"a request went unanswered: "} + error.what());
      next->stage = Stage::finished;
    }
  }

  os::Descriptor listener_;
  Protocol protocol_;
  os::SystemClock clock_;
  std::vector<Connection> connections_;  // oldest first
  SteadyTime accept_at_;
  SteadyTime answer_at_;
  std::array<char, max_request_size> buffer_{};
};

}  // namespace

Responder::Responder(os::Descriptor listener, Protocol protocol) : stop_(::eventfd(0, EFD_CLOEXEC)) {
  if (!stop_) {
    throw system_fault("cannot make an eventfd", errno);
  }
  thread_ = std::thread{&Loop::run, Loop{std::move(listener), std::move(protocol)}, stop_.get()};
}

Responder::~Responder() {
  ::eventfd_write(stop_.get(), 1);
  thread_.join();
}

}  // namespace logtrip::admin
