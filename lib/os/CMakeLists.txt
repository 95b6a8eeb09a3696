logtrip_module(os USES core)
