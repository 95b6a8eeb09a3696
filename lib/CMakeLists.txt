find_package(hwy REQUIRED)

add_subdirectory(match)
