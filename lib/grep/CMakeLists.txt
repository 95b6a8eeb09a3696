logtrip_module(grep USES core os search source decode LIBRARIES Threads::Threads)
