// POSTs JSON to one URL, and turns the answer into a verdict.
#pragma once

#include <set>
#include <string>
#include <string_view>
#include <vector>

#include "transport/curl.hpp"
#include "transport/redactor.hpp"

namespace logtrip::sinks {

class HttpClient {
 public:
  // An answer's body is read this far, and then the connection is closed.
  static constexpr std::size_t max_answer_size = 64 * kibibyte;

  // An error shows the start of the answer, less the URL, the headers and the secrets that requests have in their body.
  explicit HttpClient(const HttpEndpoint& endpoint, const std::vector<std::string>& body_secrets = {});

  // Returns on a 2xx, and throws DeliveryError otherwise. The endpoint's own headers win over `headers`.
  void post(std::string_view json, NamedValues headers = {});
  // The same, with no body.
  void get();

 private:
  static int note_header(CURL* handle, curl_infotype type, char* bytes, std::size_t size, void* client);
  void request(NamedValues headers);
  [[nodiscard]] DeliveryError refusal(long status) const;
  [[nodiscard]] DeliveryError fault_on_the_way(CURLcode code) const;
  [[nodiscard]] std::string verdict(long status, std::string_view words) const;

  HttpEndpoint endpoint_;
  Redactor redactor_;
  std::string status_line_;       // the latest, if there is a login or a proxy
  std::set<std::string> logins_;  // the headers whose values, which libcurl encodes, are hidden already
  std::string answer_;
  CurlSession session_;
};

}  // namespace logtrip::sinks
