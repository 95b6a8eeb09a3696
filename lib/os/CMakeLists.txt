pkg_check_modules(systemd REQUIRED IMPORTED_TARGET libsystemd)
logtrip_module(os USES core LIBRARIES PkgConfig::systemd)
