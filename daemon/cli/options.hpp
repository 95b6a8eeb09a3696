// The options that several commands share.
#pragma once

#include "cli/arguments.hpp"

namespace logtrip::cli::option {

inline constexpr Option help{"help", 'h', "", "show this help"};
inline constexpr Option config{"config", 'c', "FILE", "the config (default: /etc/logtrip/logtrip.yaml)"};
inline constexpr Option state_dir{"state-dir", {}, "DIR", "where state is kept (default: the config's state_dir)"};
inline constexpr Option format{"format", {}, "FORMAT", "text (the default), or json with one object a line"};
inline constexpr Option colour{"color", {}, "WHEN", "auto (on a terminal, unless NO_COLOR is set), always or never"};

// PATTERNS
inline constexpr Option rules{"config", 'c', "FILE", "use the rules of this config"};
inline constexpr Option source{"source", {}, "NAME", "with -c: read as this source, with only its rules"};
inline constexpr Option pattern{"pattern", 'e', "PATTERN", "look for this; may be repeated"};
inline constexpr Option pattern_file{"file", 'f', "FILE", "look for each line of this file; may be repeated"};
inline constexpr Option regex{"regex", 'E', "", "patterns are RE2 regexes, not literals"};
inline constexpr Option ignore_case{"ignore-case", 'i', "", "ignore letter case"};
inline constexpr Option word{"word", 'w', "", "match whole words only"};

}  // namespace logtrip::cli::option
