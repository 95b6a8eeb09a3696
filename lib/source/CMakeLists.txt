pkg_check_modules(zlib REQUIRED IMPORTED_TARGET zlib)
pkg_check_modules(zstd REQUIRED IMPORTED_TARGET libzstd)
pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
logtrip_module(source USES core spec os LIBRARIES PkgConfig::zlib PkgConfig::zstd PkgConfig::systemd)
