find_package(Catch2 2.13 REQUIRED)
include(Catch)

add_library(test_main OBJECT main.cpp)
target_link_libraries(test_main PUBLIC Catch2::Catch2)
target_compile_definitions(test_main PUBLIC CATCH_CONFIG_FAST_COMPILE)

# One program for each folder, which mirrors a module of lib/.
function(logtrip_unit_test module)
  file(GLOB sources CONFIGURE_DEPENDS ${module}/*.cpp)
  add_executable(${module}_test ${sources})
  target_include_directories(${module}_test PRIVATE .)
  target_link_libraries(${module}_test PRIVATE test_main logtrip::${module} ${ARGN})
  catch_discover_tests(${module}_test TEST_PREFIX "${module}: ")
endfunction()

# Optimising the tests' own code costs more time than it saves.
add_compile_options(-O0)
target_compile_options(test_main PRIVATE -O0)

logtrip_unit_test(match)
