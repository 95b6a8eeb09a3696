find_package(yaml-cpp REQUIRED)
logtrip_module(settings USES core os search LIBRARIES yaml-cpp)
