// A taste of some files, which lets the matcher learn what is rare in them.
#pragma once

#include <span>
#include <string>

#include "follow/settings.hpp"

namespace logtrip::follow {

// At most 128 KiB, in pieces from all over the plain files among the first paths. Empty if they are too small for a
// sample to pay. Faults are left for whoever reads the files.
[[nodiscard]] std::string sample_of(std::span<const std::string> paths);
// Of the first files that the sources name. It may open any of them, so call it before the state is opened.
[[nodiscard]] std::string sample_of(std::span<const SourceSettings> sources);

}  // namespace logtrip::follow
