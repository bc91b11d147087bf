cmake_minimum_required(VERSION 3.20)
project(solver LANGUAGES C)

# The hints are where twofluid was when it wrote this. Elsewhere, set CMAKE_PREFIX_PATH.
set(generator_folder "@PROGRAM_FOLDER@")
find_package(twofluid REQUIRED HINTS "${generator_folder}" "${generator_folder}/..")

add_executable(solver main.c terminal.c case.c kernels.c)
target_link_libraries(solver PRIVATE twofluid::twofluid)

# The flags of `twofluid run`, so that the results are the same bit for bit.
set_source_files_properties(kernels.c PROPERTIES COMPILE_OPTIONS "${twofluid_KERNEL_FLAGS}")
