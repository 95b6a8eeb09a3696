find_package(simdjson REQUIRED)
logtrip_module(parse USES core settings LIBRARIES simdjson::simdjson)
