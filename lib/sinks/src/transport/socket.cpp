#include "transport/socket.hpp"

#include <netdb.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/un.h>

#include <cerrno>
#include <memory>
#include <vector>

namespace logtrip::sinks {
namespace {

using Transport = SocketAddress::Transport;

struct Connecting {
  os::Descriptor socket;  // none after a fault
  int fault = 0;
};

Connecting connect_to(const sockaddr* address, socklen_t size, int type, Duration timeout) {
  os::Descriptor socket{::socket(address->sa_family, type | SOCK_CLOEXEC, 0)};
  // On Linux this bounds connect() too.
  const timeval limit{.tv_sec = timeout / std::chrono::seconds{1},
                      .tv_usec = (timeout % std::chrono::seconds{1}).count()};
  if (!socket || ::setsockopt(socket.get(), SOL_SOCKET, SO_SNDTIMEO, &limit, sizeof limit) != 0 ||
      ::connect(socket.get(), address, size) != 0) {
    return {.fault = errno};
  }
  return {.socket = std::move(socket)};
}

}  // namespace

void MessageSocket::send(std::string_view message) {
  // The first write to a peer that has gone would succeed and be lost. A Unix datagram socket gives no sign that its
  // server was restarted, and costs next to nothing to connect again.
  if (socket_ && (is_stream_ ? peer_has_left() : address_.transport == Transport::local)) {
    socket_ = {};
  }
  if (!socket_) {
    address_.transport == Transport::local ? connect_local() : connect_remote();
  }
  std::string frame{message};
  if (address_.transport == Transport::tcp) {
    frame.insert(0, std::to_string(message.size()) + ' ');
  } else if (is_stream_) {
    frame += '\n';
  }
  if (const int error_number = write(frame); error_number != 0) {
    socket_ = {};  // half a frame would spoil the next
    throw fault("cannot send to", error_number);
  }
}

void MessageSocket::connect_local() {
  sockaddr_un address{.sun_family = AF_UNIX};
  if (address_.host_or_path.size() >= sizeof address.sun_path) {
    throw fault("cannot connect to", ENAMETOOLONG);
  }
  address_.host_or_path.copy(address.sun_path, sizeof address.sun_path);
  const auto* generic = reinterpret_cast<const sockaddr*>(&address);
  Connecting result = connect_to(generic, sizeof address, SOCK_DGRAM, timeout_);
  is_stream_ = result.fault == EPROTOTYPE;
  if (is_stream_) {
    result = connect_to(generic, sizeof address, SOCK_STREAM, timeout_);
  }
  if (!result.socket) {
    throw fault("cannot connect to", result.fault);
  }
  socket_ = std::move(result.socket);
}

void MessageSocket::connect_remote() {
  is_stream_ = address_.transport == Transport::tcp;
  const addrinfo wanted{.ai_flags = AI_NUMERICSERV, .ai_socktype = is_stream_ ? SOCK_STREAM : SOCK_DGRAM};
  addrinfo* found = nullptr;
  if (const int code = ::getaddrinfo(address_.host_or_path.c_str(), address_.port.c_str(), &wanted, &found);
      code != 0) {
    throw Error{"cannot look up " + name() + ": " + ::gai_strerror(code)};
  }
  const std::unique_ptr<addrinfo, decltype(&::freeaddrinfo)> owner{found, ::freeaddrinfo};
  // A datagram socket connects whether or not anyone listens, so after a fault the host's next address gets its turn.
  std::vector<const addrinfo*> candidates;
  for (const addrinfo* each = found; each != nullptr; each = each->ai_next) {
    candidates.push_back(each);
  }
  const std::size_t first = is_stream_ ? 0 : connections_++;
  Connecting result;
  for (std::size_t tried = 0; tried < candidates.size() && !result.socket; ++tried) {
    const addrinfo& candidate = *candidates[(first + tried) % candidates.size()];
    result = connect_to(candidate.ai_addr, candidate.ai_addrlen, candidate.ai_socktype, timeout_);
  }
  if (!result.socket) {
    throw fault("cannot connect to", result.fault);
  }
  socket_ = std::move(result.socket);
}

bool MessageSocket::peer_has_left() const {
  pollfd state{.fd = socket_.get(), .events = POLLRDHUP};
  return ::poll(&state, 1, 0) > 0;
}

int MessageSocket::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t size = ::send(socket_.get(), bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (size >= 0) {
      bytes.remove_prefix(static_cast<std::size_t>(size));
    } else if (errno != EINTR) {
      return errno;
    }
  }
  // A near host's "nobody listens" is already here.
  int late_fault = 0;
  socklen_t size = sizeof late_fault;
  ::getsockopt(socket_.get(), SOL_SOCKET, SO_ERROR, &late_fault, &size);
  return late_fault;
}

Error MessageSocket::fault(std::string_view action, int error_number) const {
  const std::string what = std::string{action} + ' ' + name();
  if (error_number == EAGAIN || error_number == EINPROGRESS) {
    return Error{what + ": no answer within " + format_duration(timeout_)};
  }
  return system_fault(what, error_number);
}

std::string MessageSocket::name() const {
  if (address_.transport == Transport::local) {
    return address_.host_or_path;
  }
  const bool is_ipv6 = address_.host_or_path.find(':') != std::string::npos;
  return (address_.transport == Transport::tcp ? "tcp://" : "udp://") +
         (is_ipv6 ? '[' + address_.host_or_path + ']' : address_.host_or_path) + ':' + address_.port;
}

}  // namespace logtrip::sinks
