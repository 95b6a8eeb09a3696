find_package(spdlog REQUIRED)
logtrip_module(deliver USES core os settings alert state LIBRARIES spdlog::spdlog Threads::Threads)
