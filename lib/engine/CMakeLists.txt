logtrip_module(engine USES core spec os search source decode alert rules state deliver LIBRARIES Threads::Threads)
