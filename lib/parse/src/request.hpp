// The first line of an HTTP request, as an access log shows it.
#pragma once

#include <array>
#include <string_view>

#include "scan.hpp"

namespace logtrip::parse {

inline constexpr std::array<std::string_view, 4> request_fields{"method", "path", "query", "protocol"};

// Adds nothing unless it is "METHOD TARGET HTTP/VERSION".
inline void add_request(std::string_view request, FieldWriter& fields) {
  const std::string_view method = take_word(request);
  const std::size_t space = request.find(' ');
  const auto is_method_byte = [](char byte) { return is_letter(byte) || byte == '-' || byte == '_'; };
  if (space == nowhere || space == 0 || method.empty() || !std::all_of(method.begin(), method.end(), is_method_byte)) {
    return;
  }
  const std::string_view target = request.substr(0, space);
  const std::string_view protocol = request.substr(space + 1);
  const auto is_version_byte = [](char byte) { return is_digit(byte) || byte == '.'; };
  constexpr std::string_view http = "HTTP/";
  if (!protocol.starts_with(http) || protocol.size() == http.size() ||
      !std::all_of(protocol.begin() + http.size(), protocol.end(), is_version_byte)) {
    return;
  }
  const std::size_t question = target.find('?');
  fields.add("method", method);
  fields.add("path", target.substr(0, question));
  if (question != nowhere) {
    fields.add("query", target.substr(question + 1));
  }
  fields.add("protocol", protocol);
}

}  // namespace logtrip::parse
