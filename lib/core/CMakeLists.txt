pkg_check_modules(xxhash REQUIRED IMPORTED_TARGET libxxhash)
logtrip_module(core LIBRARIES PkgConfig::xxhash)
target_link_libraries(logtrip_core PUBLIC fmt::fmt)
