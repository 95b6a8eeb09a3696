// Rotations that cannot be told by their names alone: those in other directories, and those named like app.1.log.
//
// Such a file counts as a rotation if the source's `rotated` names it, or if a stream of the log has turned up under a
// name of the same form in the same directory. Until then, it is a log of its own if the globs name it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "store/model.hpp"

namespace logtrip::follow {

// Gives each directory with such names in it to the nearest log that they fit. `others` are the files that the globs
// name and that are not logs yet.
void map_other_locations(FollowedSource& source, std::span<const std::string* const> others);

[[nodiscard]] const std::set<std::string>& outlying_directories(const Log& log);

// The log of which the file would be such a rotation.
[[nodiscard]] Log* claimant_of(FollowedSource& source, const std::string& path, std::span<const std::string> origins);

// Whether these two are names of one form for the log's rotations, in one directory.
[[nodiscard]] bool are_of_a_series(const Log& log, const std::string& path, const std::string& other);

[[nodiscard]] bool is_known_to_rotate_to(const Log& log, const std::string& path);

// What origins_of() gives for the log's path.
[[nodiscard]] const std::vector<std::string>& origins_of(Log& log);

}  // namespace logtrip::follow
