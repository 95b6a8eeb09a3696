find_library(CCTZ_LIBRARY cctz REQUIRED)
logtrip_module(decode USES core search settings parse LIBRARIES ${CCTZ_LIBRARY})
