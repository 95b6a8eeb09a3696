logtrip_module(rules USES core spec search decode alert)
