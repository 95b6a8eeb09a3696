#include "transport/http.hpp"

#include <algorithm>

namespace logtrip::sinks {
namespace {

std::size_t keep_answer(char* bytes, std::size_t /*one*/, std::size_t size, void* target) {
  auto& answer = *static_cast<std::string*>(target);
  if (answer.size() + size > HttpClient::max_answer_size) {
    return 0;
  }
  answer.append(bytes, size);
  return size;
}

bool means_misconfigured(long status) {
  return status / 100 == 3 || status == 401 || status == 403 || status == 404 || status == 405 || status == 407 ||
         status == 410;
}

std::string_view advice_for_status(long status) {
  switch (status) {
    case 401:
    case 403: return "; check the credentials";
    case 407: return R"(; check the login in "proxy")";
    case 404:
    case 405:
    case 410: return R"(; check the "url")";
    default: return status / 100 == 3 ? R"(; redirects are not followed, so give the final "url")" : "";
  }
}

}  // namespace

HttpClient::HttpClient(const HttpEndpoint& endpoint, const std::vector<std::string>& body_secrets)
    : endpoint_(endpoint), session_(endpoint.server, "http,https") {
  session_.set(CURLOPT_USERAGENT, "logtrip");
  session_.set(CURLOPT_WRITEFUNCTION, &keep_answer);
  session_.set(CURLOPT_WRITEDATA, &answer_);
  const Server& server = endpoint.server;
  if (!server.proxy.empty() || server.url.text.find('@') != std::string::npos) {
    session_.set(CURLOPT_DEBUGFUNCTION, &note_header);
    session_.set(CURLOPT_DEBUGDATA, this);
    session_.set(CURLOPT_VERBOSE, 1L);  // to note_header only
  }
  redactor_.hide_url(server.url.text);
  redactor_.hide_url(server.proxy);
  for (const auto& [name, value] : endpoint.headers) {
    redactor_.hide(value);
  }
  for (const std::string& secret : body_secrets) {
    redactor_.hide(secret);
  }
}

int HttpClient::note_header(CURL* /*handle*/, curl_infotype type, char* bytes, std::size_t size, void* client) {
  auto& self = *static_cast<HttpClient*>(client);
  const std::string_view text{bytes, size};
  if (type == CURLINFO_HEADER_IN && text.starts_with("HTTP/")) {
    self.status_line_ = text;
  } else if (type == CURLINFO_HEADER_OUT) {
    for (const std::string_view line : split_lines(text)) {
      const std::string name = ascii_lower(line.substr(0, line.find(':') + 1));
      if ((name == "authorization:" || name == "proxy-authorization:") && self.logins_.insert(name).second) {
        self.redactor_.hide(trim(line.substr(name.size())));
      }
    }
  }
  return 0;
}

void HttpClient::post(std::string_view json, NamedValues headers) {
  headers.emplace_back("Content-Type", "application/json");
  session_.set(CURLOPT_POSTFIELDSIZE, static_cast<long>(json.size()));
  session_.set(CURLOPT_POSTFIELDS, json.data());
  request(std::move(headers));
}

void HttpClient::get() {
  session_.set(CURLOPT_HTTPGET, 1L);
  request({});
}

void HttpClient::request(NamedValues headers) {
  for (const auto& own : endpoint_.headers) {
    std::erase_if(headers, [&](const auto& header) { return ascii_lower(header.first) == ascii_lower(own.first); });
    headers.push_back(own);
  }
  std::vector<std::string> lines{"Expect:"};  // or a long body would wait for a "100 Continue"
  for (const auto& [name, value] : headers) {
    lines.push_back(name + ": " + value);
  }
  const CurlList list = curl_list(lines);
  session_.set(CURLOPT_HTTPHEADER, list.get());
  answer_.clear();
  const CURLcode code = session_.perform();

  // Once there is a status, what becomes of the body does not matter.
  const auto status = session_.info<long>(CURLINFO_RESPONSE_CODE);
  if (status < 200 && code != CURLE_OK) {
    throw fault_on_the_way(code);
  }
  if (status / 100 != 2) {
    throw refusal(status);
  }
}

std::string HttpClient::verdict(long status, std::string_view words) const {
  const std::string shown = redactor_.excerpt(words);
  return " answered " + std::to_string(status) + (shown.empty() ? "" : " (" + shown + ")") +
         std::string{advice_for_status(status)};
}

// A proxy that opens no tunnel has not seen the alert, and libcurl keeps only the head of its answer.
DeliveryError HttpClient::fault_on_the_way(CURLcode code) const {
  const auto status = session_.info<long>(CURLINFO_HTTP_CONNECTCODE);
  if (status < 300) {
    return session_.network_fault(code);
  }
  const std::size_t phrase = std::min(status_line_.find(' ', status_line_.find(' ') + 1), status_line_.size());
  return {session_.origin() + ": its proxy" + verdict(status, std::string_view{status_line_}.substr(phrase)),
          means_misconfigured(status) ? Retry::needs_mending : Retry::may_help};
}

DeliveryError HttpClient::refusal(long status) const {
  const std::string what = session_.origin() + verdict(status, answer_);
  if (means_misconfigured(status)) {
    return {what, Retry::needs_mending};
  }
  if (status != 408 && status != 429 && status / 100 != 5) {
    return {what, Retry::is_useless};
  }
  // A day is far past what the back-off grants, and far from overflowing.
  constexpr curl_off_t day = 86'400;
  const curl_off_t seconds = std::clamp(session_.info<curl_off_t>(CURLINFO_RETRY_AFTER), curl_off_t{0}, day);
  return {what, Retry::may_help, std::chrono::seconds{seconds}};
}

}  // namespace logtrip::sinks
