logtrip_module(engine USES core os search follow decode grep alert rules state deliver config status
  LIBRARIES Threads::Threads)
