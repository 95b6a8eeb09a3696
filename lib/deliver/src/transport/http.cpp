#include "transport/http.hpp"

#include <algorithm>

namespace logtrip::deliver {
namespace {

std::size_t keep_answer(char* bytes, std::size_t /*one*/, std::size_t size, void* target) {
  auto& answer = *static_cast<std::string*>(target);
  if (answer.size() + size > HttpClient::max_answer_size) {
    return 0;
  }
  answer.append(bytes, size);
  return size;
}

bool is_error_code(std::string_view body) {
  constexpr std::size_t max_size = 64;
  return !body.empty() && body.size() <= max_size &&
         std::all_of(body.begin(), body.end(), [](char byte) { return (byte >= 'a' && byte <= 'z') || byte == '_'; });
}

bool is_about_the_sink(long status) {
  return status / 100 == 3 || status == 401 || status == 403 || status == 404 || status == 405 || status == 407 ||
         status == 410;
}

std::string_view advice_for_status(long status) {
  switch (status) {
    case 401:
    case 403: return "; check the credentials";
    case 404:
    case 405:
    case 410: return R"(; check the "url")";
    default: return status / 100 == 3 ? R"(; redirects are not followed, so give the final "url")" : "";
  }
}

}  // namespace

HttpClient::HttpClient(const spec::HttpEndpoint& endpoint, Body body)
    : endpoint_(endpoint), body_(body), session_(endpoint.server, "http,https") {
  session_.set(CURLOPT_USERAGENT, "logtrip");
  session_.set(CURLOPT_WRITEFUNCTION, &keep_answer);
  session_.set(CURLOPT_WRITEDATA, &answer_);
}

void HttpClient::post(std::string_view json, NamedValues headers) {
  headers.emplace_back("Content-Type", "application/json");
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
  session_.set(CURLOPT_POSTFIELDSIZE, static_cast<long>(json.size()));
  session_.set(CURLOPT_POSTFIELDS, json.data());
  answer_.clear();
  const CURLcode code = session_.perform();

  // Once there is a status, what becomes of the body does not matter.
  const auto status = session_.info<long>(CURLINFO_RESPONSE_CODE);
  if (status < 200 && code != CURLE_OK) {
    throw session_.network_fault(code);
  }
  if (status / 100 != 2) {
    throw refusal(status);
  }
}

DeliveryError HttpClient::refusal(long status) const {
  std::string what = session_.origin() + " answered " + std::to_string(status);
  if (const std::string_view code = trim(answer_);
      body_ == Body::holds_a_code && is_error_code(code) && endpoint_.server.url.text.find(code) == std::string::npos) {
    what.append(" (").append(code).append(")");
  }
  what += advice_for_status(status);
  if (is_about_the_sink(status)) {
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

}  // namespace logtrip::deliver
