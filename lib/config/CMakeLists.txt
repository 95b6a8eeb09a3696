find_package(yaml-cpp REQUIRED)
logtrip_module(config USES core spec os search decode LIBRARIES yaml-cpp)
