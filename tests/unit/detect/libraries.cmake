target_sources(detect_test PRIVATE config/folder.cpp)
target_link_libraries(detect_test PRIVATE logtrip::config)
