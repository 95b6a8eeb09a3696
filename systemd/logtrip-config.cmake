# find_package(logtrip) defines logtrip::match. That is a static library, so its users link Highway too.
include(CMakeFindDependencyMacro)
find_dependency(hwy)
include("${CMAKE_CURRENT_LIST_DIR}/logtrip-targets.cmake")
