// POSTs JSON to one URL, and turns the answer into a verdict.
#pragma once

#include <string>
#include <string_view>

#include "transport/curl.hpp"

namespace logtrip::deliver {

class HttpClient {
 public:
  // An answer's body is read this far, and then the connection is closed.
  static constexpr std::size_t max_answer_size = 64 * kibibyte;

  // A body may echo the URL or a header, so it is shown only where it is known to be a code such as "no_service".
  enum class Body { hidden, holds_a_code };

  explicit HttpClient(const spec::HttpEndpoint& endpoint, Body body = Body::hidden);

  // Returns on a 2xx, and throws DeliveryError otherwise. The endpoint's own headers win over `headers`.
  void post(std::string_view json, NamedValues headers = {});

 private:
  [[nodiscard]] DeliveryError refusal(long status) const;

  spec::HttpEndpoint endpoint_;
  Body body_;
  std::string answer_;
  CurlSession session_;
};

}  // namespace logtrip::deliver
