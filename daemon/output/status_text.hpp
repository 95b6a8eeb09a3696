// A daemon's status for people.
#pragma once

#include "output/console.hpp"
#include "status/snapshot.hpp"

namespace logtrip::cli {

void print_status(Console& console, const status::Snapshot& snapshot);

// One line for each mute in force.
void print_mutes(Console& console, const status::Snapshot& snapshot);

}  // namespace logtrip::cli
