logtrip_module(rules USES core settings spec search decode alert)
