find_package(spdlog REQUIRED)
target_link_libraries(engine_test PRIVATE logtrip::config spdlog::spdlog)
