find_package(nlohmann_json 3.11 REQUIRED)
logtrip_module(status USES core LIBRARIES nlohmann_json::nlohmann_json)
