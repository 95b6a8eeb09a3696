# The one installed library. Only include/ is public; internal/ is for the rest of this project.
file(GLOB_RECURSE sources CONFIGURE_DEPENDS src/*.cpp)
add_library(logtrip_match STATIC ${sources})
add_library(logtrip::match ALIAS logtrip_match)
# Highway includes each kernel once per instruction set, which a unity build would break.
set_target_properties(logtrip_match PROPERTIES EXPORT_NAME match POSITION_INDEPENDENT_CODE ON UNITY_BUILD OFF)
target_compile_features(logtrip_match PUBLIC cxx_std_20)
target_include_directories(logtrip_match
  PUBLIC $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include>
         $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/internal>
         $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>
  PRIVATE src)
target_link_libraries(logtrip_match PRIVATE hwy::hwy)
