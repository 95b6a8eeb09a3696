find_package(spdlog REQUIRED)
logtrip_module(deliver USES core spec os alert state LIBRARIES spdlog::spdlog Threads::Threads)
