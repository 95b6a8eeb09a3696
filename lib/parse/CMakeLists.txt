find_package(simdjson REQUIRED)
logtrip_module(parse USES core search settings LIBRARIES simdjson::simdjson)
