logtrip_module(rules USES core settings search parse decode alert)
