find_package(yaml-cpp REQUIRED)
logtrip_module(config USES core spec os search LIBRARIES yaml-cpp)
