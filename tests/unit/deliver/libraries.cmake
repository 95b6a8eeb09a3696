find_package(spdlog REQUIRED)
target_link_libraries(deliver_test PRIVATE spdlog::spdlog)
