pkg_check_modules(re2 REQUIRED IMPORTED_TARGET re2)
pkg_check_modules(utf8proc REQUIRED IMPORTED_TARGET libutf8proc)
logtrip_module(search USES core match LIBRARIES PkgConfig::re2 PkgConfig::utf8proc)
