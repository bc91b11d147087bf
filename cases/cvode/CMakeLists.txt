cmake_minimum_required(VERSION 3.20)
project(bdf LANGUAGES C)

find_package(twofluid 1 REQUIRED)
find_path(SUNDIALS_INCLUDE_DIR cvode/cvode.h REQUIRED)
find_library(SUNDIALS_CVODE sundials_cvode REQUIRED)
find_library(SUNDIALS_CORE sundials_core) # from SUNDIALS 7 on

set(CASE "${PROJECT_SOURCE_DIR}/line.lua" CACHE FILEPATH "The case to solve")
set(generated "${PROJECT_BINARY_DIR}/generated")
add_custom_command(OUTPUT "${generated}/case.c" "${generated}/case.h" "${generated}/kernels.c"
                   COMMAND twofluid::command generate "${CASE}" -o "${generated}"
                   DEPENDS "${CASE}" twofluid::command VERBATIM)
set_source_files_properties("${generated}/kernels.c" PROPERTIES
                            COMPILE_OPTIONS "${twofluid_KERNEL_FLAGS}")

add_executable(bdf bdf.c "${generated}/case.c" "${generated}/case.h" "${generated}/kernels.c")
target_include_directories(bdf PRIVATE "${generated}" "${SUNDIALS_INCLUDE_DIR}")
target_link_libraries(bdf PRIVATE twofluid::twofluid "${SUNDIALS_CVODE}" m)
if(SUNDIALS_CORE)
  target_link_libraries(bdf PRIVATE "${SUNDIALS_CORE}")
endif()
