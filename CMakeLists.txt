cmake_minimum_required(VERSION 3.20)
project(twofluid VERSION 1.2.0 LANGUAGES C
        DESCRIPTION "Energy-conserving solver for stratified two-phase flow")

option(TWOFLUID_STRICT "Treat warnings as errors" OFF)
option(TWOFLUID_SANITIZE "Build with AddressSanitizer and UBSan" OFF)
option(TWOFLUID_FUZZ "Build the libFuzzer targets; needs clang" OFF)
option(TWOFLUID_TESTS "Build the tests and the benchmark" ON)

if(NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_C_FLAGS_RELEASE "-O2")
set(CMAKE_C_STANDARD 11)
set(CMAKE_C_EXTENSIONS OFF)
set(CMAKE_C_VISIBILITY_PRESET hidden)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
set(CMAKE_INSTALL_RPATH_USE_LINK_PATH ON)

include(GNUInstallDirs)
include(runtime/cmake/Embed.cmake)
find_package(PkgConfig REQUIRED)
pkg_search_module(LUA REQUIRED IMPORTED_TARGET lua5.4 lua-5.4 lua54 lua>=5.4)

add_compile_options(-Wall -Wextra -Wconversion)
# clang vectorises a maximum only if told that there is no NaN, and warns of each one that it leaves.
add_compile_options($<$<C_COMPILER_ID:Clang>:-Wno-pass-failed>)
add_compile_definitions(_GNU_SOURCE TFM_VERSION="${PROJECT_VERSION}")
include_directories("${PROJECT_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}/runtime/include"
                    "${PROJECT_SOURCE_DIR}/runtime/compat/include")
if(TWOFLUID_STRICT)
  add_compile_options(-Werror)
endif()

# The kernel cache and generated projects both compile with these, and so give the same bits.
set(TWOFLUID_KERNEL_FLAGS -std=c11 -O2 -ffp-contract=fast -fno-math-errno)
set(TWOFLUID_NATIVE_FLAG -march=native)

if(TWOFLUID_SANITIZE)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all)
  add_compile_options(${sanitizers} -g1)
  add_link_options(${sanitizers})
  add_compile_definitions(TFM_SANITIZE)
endif()

if(TWOFLUID_FUZZ)
  add_compile_options(-fsanitize=fuzzer-no-link)
endif()

add_subdirectory(runtime)
add_subdirectory(generator)
add_subdirectory(dsl)

# Of the runtime, only what reads files has its comparisons traced. Tracing slows the loops, and
# crashes the shared library as it picks their width, before it can make calls.
if(TWOFLUID_FUZZ)
  file(GLOB_RECURSE untraced CONFIGURE_DEPENDS runtime/*.c)
  list(FILTER untraced EXCLUDE REGEX "/runtime/results/|/(checkpoint|snapshot)[^/]*$")
  set_property(SOURCE ${untraced} TARGET_DIRECTORY twofluid_objects APPEND
               PROPERTY COMPILE_OPTIONS -fno-sanitize-coverage=trace-cmp)
endif()

# Projects on a sanitized library sanitize their kernels, which optimising would make seven times as
# slow to compile. The cache leaves that to CC, so that it can serve a plain build too.
if(TWOFLUID_SANITIZE)
  list(TRANSFORM TWOFLUID_KERNEL_FLAGS REPLACE "^-O2$" -O0)
  list(APPEND TWOFLUID_KERNEL_FLAGS ${sanitizers})
endif()

include(runtime/cmake/Install.cmake)
if(TWOFLUID_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
