// What every part of the follower works with.
#pragma once

#include "directories.hpp"
#include "ledger.hpp"
#include "os/clock.hpp"
#include "os/file_system.hpp"
#include "own_files.hpp"

namespace logtrip::follow {

struct Surroundings {
  os::FileSystem& files;
  const os::Clock& clock;
  Ledger ledger;
  Directories directories{files};
  OwnFiles own_files{files};
};

}  // namespace logtrip::follow
