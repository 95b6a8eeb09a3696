logtrip_module(http USES core spec os alert config status control LIBRARIES ${CMAKE_DL_LIBS})

# The page's three parts become string constants.
foreach(part html css js)
  file(READ page/page.${part} page_${part})
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS page/page.${part})
endforeach()
configure_file(page/page_parts.hpp.in generated/page_parts.hpp @ONLY)
target_include_directories(logtrip_http PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)

# src/codec.hpp says why this is a file of its own. The library's flags change its structs, so they must be its own.
pkg_check_modules(httplib REQUIRED IMPORTED_TARGET cpp-httplib)
add_library(logtrip_http_codec MODULE codec/codec.cpp)
set_target_properties(logtrip_http_codec PROPERTIES
  PREFIX "" OUTPUT_NAME logtrip-http LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} CXX_VISIBILITY_PRESET hidden)
target_include_directories(logtrip_http_codec PRIVATE src)
target_link_libraries(logtrip_http_codec PRIVATE PkgConfig::httplib)
install(TARGETS logtrip_http_codec LIBRARY DESTINATION ${CMAKE_INSTALL_LIBDIR}/logtrip)

file(RELATIVE_PATH codec_from_binary ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR}/logtrip)
target_compile_definitions(logtrip_http PRIVATE LOGTRIP_CODEC_DIRECTORY="${codec_from_binary}")
