logtrip_module(control USES core os status LIBRARIES Threads::Threads)
