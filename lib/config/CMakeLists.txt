logtrip_module(config USES core os search settings spec rules detect)
