find_package(spdlog REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
# Only its header: src/transport/curl.hpp says why the library is not linked.
pkg_check_modules(curl REQUIRED libcurl>=7.85)
logtrip_module(deliver USES core spec os alert state
  LIBRARIES spdlog::spdlog nlohmann_json::nlohmann_json Threads::Threads ${CMAKE_DL_LIBS})
target_include_directories(logtrip_deliver SYSTEM PRIVATE ${curl_INCLUDE_DIRS})
