#include "http/page.hpp"

#include <fmt/core.h>

#include <random>

#include "page_parts.hpp"

namespace logtrip::admin {

Response status_page() {
  std::random_device random;
  const std::string nonce = fmt::format("{:08x}{:08x}{:08x}{:08x}", random(), random(), random(), random());
  const std::string policy = fmt::format(
      "default-src 'none'; script-src 'nonce-{0}'; style-src 'nonce-{0}'; connect-src 'self'; img-src data:; "
      "base-uri 'none'; form-action 'none'; frame-ancestors 'none'; require-trusted-types-for 'script'",
      nonce);
  return {.content_type = "text/html; charset=utf-8",
          .body = fmt::format(fmt::runtime(page_html), fmt::arg("nonce", nonce), fmt::arg("style", page_css),
                              fmt::arg("script", page_js)),
          .headers = {{"Content-Security-Policy", policy}}};
}

}  // namespace logtrip::admin
