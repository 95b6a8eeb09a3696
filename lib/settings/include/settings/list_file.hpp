// The files that contains_from and the other keys that end in _from name.
#pragma once

#include <functional>
#include <string_view>

#include "settings/value.hpp"

namespace logtrip::settings {

using EntryReceiver = std::function<void(std::string_view entry, const Location& location)>;

// Hands over each entry of the files that `paths` names, by path or by glob. Blank lines and lines that start with "#"
// are skipped.
void read_list_files(const Value& paths, const EntryReceiver& receive);

// Patterns as grep's -f takes them: one a line, "#" and spaces included, empty lines skipped. The file may have a BOM
// or CRLF, be UTF-16 or be a pipe; "-" is standard input. Throws Error if it cannot be read or is over a limit.
[[nodiscard]] std::vector<std::string> read_pattern_file(const std::string& path);

}  // namespace logtrip::settings
