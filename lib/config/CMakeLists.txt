logtrip_module(config USES core os search settings follow decode spec rules detect)
