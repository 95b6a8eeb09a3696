logtrip_module(grep USES core os search follow decode LIBRARIES Threads::Threads)
