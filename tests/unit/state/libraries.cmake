find_package(SQLite3 REQUIRED)
target_link_libraries(state_test PRIVATE SQLite::SQLite3)
