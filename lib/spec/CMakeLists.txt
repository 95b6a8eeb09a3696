logtrip_module(spec USES core settings)
