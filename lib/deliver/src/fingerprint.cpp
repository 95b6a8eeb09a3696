#include "fingerprint.hpp"

#include <type_traits>
#include <variant>

#include "core/hash.hpp"
#include "core/saved.hpp"

namespace logtrip::deliver {
namespace {

// Members are taken by structured binding, so that a new setting does not compile until it is added here.
class PackedSettings {
 public:
  explicit PackedSettings(const spec::Sink& sink) {
    const auto& [name, destination, min_severity, is_default, limit, batch, max_pending, max_size, secrets] = sink;
    add_all(name, destination.index(), min_severity, is_default, limit, batch, max_pending, max_size, secrets);
    std::visit([this](const auto& settings) { add(settings); }, destination);
  }

  [[nodiscard]] const std::string& bytes() const { return packer_.bytes(); }

 private:
  template <typename... Settings>
  void add_all(const Settings&... settings) {
    (add(settings), ...);
  }

  template <typename Number, typename = std::enable_if_t<std::is_scalar_v<Number>>>
  void add(Number number) {
    packer_.number(static_cast<std::uint64_t>(number));
  }

  template <typename Setting>
  void add(const std::optional<Setting>& setting) {
    add_all(setting.has_value(), setting.value_or(Setting{}));
  }

  template <typename Item>
  void add(const std::vector<Item>& items) {
    add(items.size());
    for (const Item& item : items) {
      add(item);
    }
  }

  void add(const std::string& text) { packer_.text(text); }
  void add(Duration duration) { add(duration.count()); }
  void add(const NamedValues::value_type& named) { add_all(named.first, named.second); }

  void add(const spec::Limit& settings) {
    const auto& [count, within] = settings;
    add_all(count, within);
  }

  void add(const spec::SocketAddress& settings) {
    const auto& [transport, place, port] = settings;
    add_all(transport, place, port);
  }

  void add(const spec::Url& settings) {
    const auto& [text, origin] = settings;
    add_all(text, origin);
  }

  void add(const spec::Server& settings) {
    const auto& [url, ca_file, proxy, timeout] = settings;
    add_all(url, ca_file, proxy, timeout);
  }

  void add(const spec::HttpEndpoint& settings) {
    const auto& [server, headers] = settings;
    add_all(server, headers);
  }

  void add(const spec::Mailbox& settings) {
    const auto& [name, address] = settings;
    add_all(name, address);
  }

  void add(const spec::ConsoleSink& settings) {
    const auto& [format] = settings;
    add_all(format);
  }

  void add(const spec::FileSink& settings) {
    const auto& [path, format, max_size, max_files] = settings;
    add_all(path, format, max_size, max_files);
  }

  void add(const spec::SyslogSink& settings) {
    const auto& [address, facility, timeout] = settings;
    add_all(address, facility, timeout);
  }

  void add(const spec::JournalSink& settings) {
    const auto& [socket, timeout] = settings;
    add_all(socket, timeout);
  }

  void add(const spec::WebhookSink& settings) {
    const auto& [endpoint] = settings;
    add_all(endpoint);
  }

  void add(const spec::SlackSink& settings) {
    const auto& [endpoint] = settings;
    add_all(endpoint);
  }

  void add(const spec::AlertmanagerSink& settings) {
    const auto& [endpoint, resolve_after] = settings;
    add_all(endpoint, resolve_after);
  }

  void add(const spec::PagerDutySink& settings) {
    const auto& [endpoint, routing_key] = settings;
    add_all(endpoint, routing_key);
  }

  void add(const spec::MailSink& settings) {
    const auto& [server, from, to, user, password, starttls] = settings;
    add_all(server, from, to, user, password, starttls);
  }

  void add(const spec::ExecSink& settings) {
    const auto& [command, directory, timeout] = settings;
    add_all(command, directory, timeout);
  }

  Packer packer_;
};

}  // namespace

std::uint64_t fingerprint_of(const spec::Sink& sink) {
  constexpr std::uint64_t kept_bits = 0xFF'FFFF;
  return hash_bytes(PackedSettings{sink}.bytes()) & kept_bits;
}

}  // namespace logtrip::deliver
