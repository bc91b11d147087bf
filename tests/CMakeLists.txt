pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC twofluid_commands PkgConfig::CMOCKA)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           BUILD_DIR="${PROJECT_BINARY_DIR}")

# `./bootstrap test` leaves these to `--all`, so that it takes under five minutes.
set(long_tests test_big_studies test_choking test_field_lines test_fused_sums test_gas_lines
    test_hard_lines test_hardware test_integrators test_jacobian test_manual test_map test_points test_real_ends test_report_ducts
    test_report_lines test_risers test_rivers test_roll_waves test_sandbox test_steady_start
    test_stretches)

# Most tests spend their time compiling kernels, so they do not optimise them unless CC is set.
# These run for long, or hold a kernel's bits against a project's.
set(optimised_tests test_big_studies test_bootstrap test_cache test_conservation test_embedding
    test_generate test_integrators test_release_1 test_rivers test_roll_waves test_unequal_cells)

# Each test_NAME.c is a cmocka program. They share one kernel cache, apart from the user's.
file(GLOB programs CONFIGURE_DEPENDS */test_*.c)
foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  add_executable(${name} "${program}")
  target_link_libraries(${name} PRIVATE test_support)
  if(name IN_LIST optimised_tests)
    add_test(NAME ${name} COMMAND ${name})
  else()
    add_test(NAME ${name} COMMAND sh -c [[CC="${CC:-cc -Og}" exec "$0"]] $<TARGET_FILE:${name}>)
  endif()
  get_filename_component(folder "${program}" DIRECTORY)
  get_filename_component(folder "${folder}" NAME)
  set_tests_properties(${name} PROPERTIES LABELS ${folder})
  if(name IN_LIST long_tests)
    set_property(TEST ${name} APPEND PROPERTY LABELS long)
  endif()
  set_tests_properties(${name} PROPERTIES TIMEOUT 900 ENVIRONMENT
                       "TWOFLUID_CACHE=${CMAKE_CURRENT_BINARY_DIR}/cache")
endforeach()

# The slowest go first, so that no core waits at the end.
set_tests_properties(test_gas_lines test_report test_release_1 test_hardware PROPERTIES COST 100)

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
