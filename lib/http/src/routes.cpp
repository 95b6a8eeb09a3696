#include "routes.hpp"

#include <algorithm>
#include <array>

#include "access.hpp"
#include "alert/render.hpp"
#include "core/error.hpp"
#include "page.hpp"
#include "status/health.hpp"
#include "status/render.hpp"

namespace logtrip::http {
namespace {

Response plain(int status, const std::string& line, NamedValues headers = {}) {
  return {status, "text/plain; charset=utf-8", line + '\n', std::move(headers)};
}

Response page(const Facts& /*facts*/) { return status_page(); }

Response metrics(const Facts& facts) {
  return {.content_type = "text/plain; version=0.0.4; charset=utf-8", .body = status::to_metrics(facts.status())};
}

Response health(const Facts& facts) {
  std::string reasons;
  for (const status::Fault& fault : status::faults_of(facts.status())) {
    reasons += (reasons.empty() ? "" : "\n") + escape_controls(fault.sentence);
  }
  return reasons.empty() ? plain(200, "ok") : plain(503, reasons);
}

Response api_status(const Facts& facts) {
  return {.content_type = "application/json", .body = status::to_json(facts.status()) + '\n'};
}

Response api_alerts(const Facts& facts) {
  std::string list;
  for (const alert::Alert& alert : facts.recent_alerts()) {
    list += (list.empty() ? "" : ",") + alert::to_json(alert);
  }
  return {.content_type = "application/json", .body = R"({"alerts":[)" + list + "]}\n"};
}

struct Route {
  std::string_view path;
  Response (*answer)(const Facts&);
};

constexpr std::array routes{Route{"/", page}, Route{"/metrics", metrics}, Route{"/healthz", health},
                            Route{"/api/status", api_status}, Route{"/api/alerts", api_alerts}};

Response choose_response(const Request& request, const std::optional<std::string>& token, const Facts& facts) {
  if (token && !carries_token(request.authorization, *token)) {
    return plain(401, "give the token as a Bearer token, or as the password of any user",
                 {{"WWW-Authenticate", R"(Basic realm="logtrip", charset="UTF-8")"},
                  {"WWW-Authenticate", R"(Bearer realm="logtrip")"}});
  }
  // A page that borrows a browser has no token, so with one any name will do.
  if (!token && request.host && !is_direct_host(*request.host)) {
    return plain(403, R"(use "localhost" or an IP address as the host, or give "listen" a token)");
  }
  if (request.method != "GET" && request.method != "HEAD") {
    return plain(405, "this server is read-only", {{"Allow", "GET, HEAD"}});
  }
  const auto* const route =
      std::find_if(routes.begin(), routes.end(), [&](const Route& known) { return known.path == request.path; });
  if (route == routes.end()) {
    return plain(404, "not found; there are /, /metrics, /healthz, /api/status and /api/alerts");
  }
  try {
    return route->answer(facts);
  } catch (const Error& fault) {
    return plain(503, fault.what());
  }
}

}  // namespace

Response respond(const Request& request, const std::optional<std::string>& token, const Facts& facts) {
  Response response = choose_response(request, token, facts);
  response.headers.insert(response.headers.end(), {{"Cache-Control", "no-store"},
                                                   {"X-Content-Type-Options", "nosniff"},
                                                   {"Cross-Origin-Resource-Policy", "same-origin"},
                                                   {"Referrer-Policy", "no-referrer"}});
  return response;
}

}  // namespace logtrip::http
