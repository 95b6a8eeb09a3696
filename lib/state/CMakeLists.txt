pkg_check_modules(sqlite REQUIRED IMPORTED_TARGET sqlite3)
logtrip_module(state USES core os LIBRARIES PkgConfig::sqlite)
