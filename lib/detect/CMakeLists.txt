logtrip_module(detect USES core settings alert rules)
