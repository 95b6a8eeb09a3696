find_package(PkgConfig REQUIRED)
pkg_check_modules(vectorscan REQUIRED IMPORTED_TARGET libhs)

# Vectorscan is a peer to compare with. Only this program links it.
add_executable(bench_vectorscan programs/vectorscan.cpp)
target_link_libraries(bench_vectorscan PRIVATE PkgConfig::vectorscan)

add_executable(bench_ladder programs/ladder.cpp)
target_link_libraries(bench_ladder PRIVATE logtrip::match)
