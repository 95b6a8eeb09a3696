// The common and combined formats of web servers:
//   client ident user [time] "request" status bytes "referer" "agent" key=value
// Values keep the server's escapes.
#include "pairs.hpp"
#include "request.hpp"

namespace logtrip::parse {
namespace {

// Up to the request's opening quote.
struct AccessHead {
  std::string_view client;
  std::string_view user;
  std::string_view time;
  std::string_view rest;
};

struct AccessReply {
  std::string_view request;
  std::string_view status;
  std::string_view bytes;
  std::string_view rest;
};

// A stranger chooses the user name, with any blanks and brackets. But the server escapes its quotes, so the first
// `] "` ends the time.
bool scan_access_head(std::string_view line, AccessHead& head) {
  constexpr std::size_t usual_time_size = 26;
  constexpr std::size_t max_time_size = 40;
  std::size_t quote = line.find('"', 2);
  while (quote != nowhere && (line[quote - 1] != ' ' || line[quote - 2] != ']')) {
    quote = line.find('"', quote + 1);
  }
  if (quote == nowhere) {
    return false;
  }
  const std::size_t close = quote - 2;
  const bool is_usual =
      close > usual_time_size && line[close - usual_time_size - 1] == '[' && line[close - usual_time_size + 2] == '/';
  const std::size_t open = is_usual ? close - usual_time_size - 1 : line.rfind('[', close);
  if (open == nowhere || open == 0 || close - open > max_time_size || line[open - 1] != ' ' ||
      !is_digit(line[open + 1])) {
    return false;
  }
  head.time = line.substr(open + 1, close - open - 1);
  head.rest = line.substr(quote + 1);
  head.user = line.substr(0, open - 1);
  head.client = take_word(head.user);
  std::string_view ident = take_word(head.user);
  if (ident != "-" && head.user.find(' ') != nowhere) {
    // Apache's vhost_combined puts "name:port" first. Any other prefix makes it another format.
    const bool has_port = is_all_digits(head.client.substr(head.client.rfind(':') + 1));
    head.client = ident;
    ident = take_word(head.user);
    return has_port && ident == "-" && !head.client.empty();
  }
  return !head.client.empty() && !ident.empty() && !head.user.empty();
}

// Some servers do not escape quotes, so the request ends at the first that a status follows.
bool scan_access_reply(std::string_view text, AccessReply& reply) {
  constexpr std::size_t status_size = 3;
  for (std::size_t end = closing_quote(text, 0); end != nowhere; end = closing_quote(text, end + 1)) {
    std::string_view rest = text.substr(end + 1);
    if (rest.size() <= status_size || rest[0] != ' ') {
      continue;
    }
    const bool has_status =
        rest.size() > 4 && is_digit(rest[1]) && is_digit(rest[2]) && is_digit(rest[3]) && rest[4] == ' ';
    if (!has_status && !rest.starts_with(" - ")) {
      continue;
    }
    reply.request = text.substr(0, end);
    reply.status = rest.substr(1, has_status ? status_size : 1);
    rest.remove_prefix(reply.status.size() + 2);
    std::size_t size = rest.starts_with('-') ? 1 : 0;
    while (size < rest.size() && is_digit(rest[size])) {
      ++size;
    }
    reply.bytes = rest.substr(0, size);
    reply.rest = rest.substr(size);
    return size > 0 && (reply.rest.empty() || is_pair_separator(reply.rest.front()));
  }
  return false;
}

void add_access_tail(std::string_view tail, FieldWriter& fields) {
  for (const std::string_view name : {std::string_view{"referer"}, std::string_view{"agent"}}) {
    const std::size_t end = tail.starts_with(" \"") ? closing_quote(tail, 2) : nowhere;
    if (end == nowhere) {
      break;
    }
    add_unless_dash(fields, name, tail.substr(2, end - 2));
    tail.remove_prefix(end + 1);
  }
  if (tail.empty()) {
    return;
  }
  PairScanner pairs{tail};
  for (Pair pair; fields.wants_more() && pairs.next(pair);) {
    add_unless_dash(fields, pair.key, pair.value);
  }
}

struct AccessParser final : Parser {
  [[gnu::flatten]] Parsed parse(std::string_view line, FieldWriter& fields) const override {
    AccessHead head;
    AccessReply reply;
    if (!scan_access_head(line, head) || !scan_access_reply(head.rest, reply)) {
      return {};
    }
    add_unless_dash(fields, "client", head.client);
    add_unless_dash(fields, "user", head.user);
    add_request(reply.request, fields);
    add_unless_dash(fields, "status", reply.status);
    add_unless_dash(fields, "bytes", reply.bytes);
    if (fields.wants_more()) {
      add_access_tail(reply.rest, fields);
    }
    return {.fits = true, .time = head.time};
  }

  [[nodiscard]] bool fits(std::string_view line) const override {
    AccessHead head;
    AccessReply reply;
    return scan_access_head(line, head) && scan_access_reply(head.rest, reply);
  }

  [[nodiscard]] std::optional<std::string_view> time_in(std::string_view line) const override {
    AccessHead head;
    return scan_access_head(line, head) ? head.time : std::string_view{};
  }

  [[nodiscard]] std::string_view name() const override { return "access"; }
  [[nodiscard]] bool is_verbatim(std::string_view /*field*/) const override { return true; }
  [[nodiscard]] FieldCatalogue catalogue() const override {
    return {.names = {"client", "user", "method", "path", "query", "protocol", "status", "bytes", "referer", "agent"}};
  }
};

}  // namespace

ParserPtr read_access(const settings::Value& /*value*/) { return std::make_shared<AccessParser>(); }

}  // namespace logtrip::parse
