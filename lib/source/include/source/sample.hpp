// A taste of some files, which lets the matcher learn what is rare in them.
#pragma once

#include <span>
#include <string>

namespace logtrip::source {

// At most 128 KiB, in pieces from all over the plain files among the first paths. Empty if they are too small for a
// sample to pay. Faults are left for whoever reads the files.
[[nodiscard]] std::string sample_of(std::span<const std::string> paths);

}  // namespace logtrip::source
