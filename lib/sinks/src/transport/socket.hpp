// Sends messages over a Unix, UDP or TCP socket, connecting when it must.
#pragma once

#include <string>
#include <string_view>

#include "core/error.hpp"
#include "os/descriptor.hpp"
#include "transport/endpoint.hpp"

namespace logtrip::sinks {

struct SocketAddress {
  enum class Transport { local, udp, tcp };

  Transport transport = Transport::local;
  std::string host_or_path;  // a host has no brackets
  std::string port;

  [[nodiscard]] auto members() const {
    const auto& [its_transport, its_host_or_path, its_port] = *this;
    return std::tie(its_transport, its_host_or_path, its_port);
  }
};

class MessageSocket {
 public:
  // The timeout holds for each connect and each write.
  MessageSocket(SocketAddress address, Duration timeout) : address_(std::move(address)), timeout_(timeout) {}

  // Returns once the kernel has the message. Over TCP its length goes first (RFC 6587), and over a Unix stream socket
  // a newline follows it. Throws Error.
  void send(std::string_view message);

 private:
  void connect_local();
  void connect_remote();
  [[nodiscard]] bool peer_has_left() const;
  [[nodiscard]] int write(std::string_view bytes) const;
  [[nodiscard]] Error fault(std::string_view action, int error_number) const;
  [[nodiscard]] std::string name() const;

  SocketAddress address_;
  Duration timeout_;
  os::Descriptor socket_;
  bool is_stream_ = false;
  std::size_t connections_ = 0;  // made over UDP
};

}  // namespace logtrip::sinks
