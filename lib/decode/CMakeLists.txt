find_package(simdjson REQUIRED)
find_library(CCTZ_LIBRARY cctz REQUIRED)
logtrip_module(decode USES core spec search LIBRARIES simdjson::simdjson ${CCTZ_LIBRARY})
