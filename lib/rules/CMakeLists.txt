logtrip_module(rules USES core settings search decode alert)
