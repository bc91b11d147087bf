cmake_minimum_required(VERSION 3.20)
project(controller LANGUAGES C)

find_package(twofluid 1 REQUIRED)

set(case "${PROJECT_SOURCE_DIR}/line.lua")
set(generated "${PROJECT_BINARY_DIR}/generated")
add_custom_command(OUTPUT "${generated}/case.c" "${generated}/case.h" "${generated}/kernels.c"
                   COMMAND twofluid::command generate "${case}" -o "${generated}"
                   DEPENDS "${case}" twofluid::command VERBATIM)
set_source_files_properties("${generated}/kernels.c" PROPERTIES
                            COMPILE_OPTIONS "${twofluid_KERNEL_FLAGS}")

add_executable(controller controller.c "${generated}/case.c" "${generated}/case.h"
               "${generated}/kernels.c")
target_include_directories(controller PRIVATE "${generated}")
target_link_libraries(controller PRIVATE twofluid::twofluid)
