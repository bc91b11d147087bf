pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC twofluid_commands PkgConfig::CMOCKA)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           BUILD_DIR="${PROJECT_BINARY_DIR}")

# Each test_NAME.c is a cmocka program. They share one kernel cache, apart from the user's.
file(GLOB programs CONFIGURE_DEPENDS */test_*.c)
foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  add_executable(${name} "${program}")
  target_link_libraries(${name} PRIVATE test_support)
  add_test(NAME ${name} COMMAND ${name})
  get_filename_component(folder "${program}" DIRECTORY)
  get_filename_component(folder "${folder}" NAME)
  set_tests_properties(${name} PROPERTIES LABELS ${folder})
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT
                       "TWOFLUID_CACHE=${CMAKE_CURRENT_BINARY_DIR}/cache")
endforeach()

# Without libFuzzer the targets are only compiled, so that they cannot rot.
file(GLOB fuzzers CONFIGURE_DEPENDS fuzz/*.c)
foreach(fuzzer IN LISTS fuzzers)
  get_filename_component(name "${fuzzer}" NAME_WE)
  if(TWOFLUID_FUZZ)
    add_executable(${name} "${fuzzer}")
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(${name} OBJECT "${fuzzer}")
  endif()
  target_link_libraries(${name} PRIVATE test_support)
endforeach()

add_subdirectory(bench)
