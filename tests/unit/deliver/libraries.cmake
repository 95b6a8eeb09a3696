find_package(spdlog REQUIRED)
target_sources(deliver_test PRIVATE config/folder.cpp)
target_link_libraries(deliver_test PRIVATE logtrip::config spdlog::spdlog)
