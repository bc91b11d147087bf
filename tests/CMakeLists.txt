pkg_check_modules(CMOCKA REQUIRED IMPORTED_TARGET cmocka)

file(GLOB support CONFIGURE_DEPENDS support/*.c)
add_library(test_support STATIC ${support})
target_link_libraries(test_support PUBLIC twofluid_commands PkgConfig::CMOCKA)
target_compile_definitions(test_support PUBLIC SOURCE_DIR="${PROJECT_SOURCE_DIR}"
                           BUILD_DIR="${PROJECT_BINARY_DIR}")

# A program with long_test() in its list is two tests, test_NAME and test_NAME_long. The lists below
# name tests, and not programs.

# `./bootstrap test` leaves these to `--all`, as it does every test_NAME_long.
set(long_tests test_big_studies test_field_lines test_manual test_report test_report_lines
    test_report_networks test_report_reader test_report_units test_roll_waves)

# Most tests spend their time compiling kernels, and so compile them with -O0. These run for longer.
set(lightly_optimised_tests test_benchmarks test_benchmarks_long test_field_lines
    test_controllers_long test_hard_lines_long test_history_fit_long test_line_modes_long
    test_linearise_long test_map_long test_networks_long test_report_reader test_sensitivities_long
    test_sound_long test_steady_start_long test_wells_long)

# These get a user's kernels. They run longest, or their claims are about the optimised bits.
set(optimised_tests test_big_studies test_bootstrap test_cache test_conservation test_embedding
    test_embedding_long test_network_cases_long
    test_expressions test_generate test_integrators test_integrators_long test_release_1_long
    test_release_2_long test_rivers test_rivers_long test_roll_waves test_tapes_long
    test_unequal_cells)

# Between them, their kernels have every kind of routine and call every helper that any test's do.
set(kernel_tests test_expressions test_fused_sums test_gas_lines test_hard_lines test_hardware
    test_heat test_jacobian test_jacobian_long test_laws test_networks test_pumps_and_leaks
    test_real_ends test_signals test_unequal_cells)

# These build projects on the library, so they need its compiler if it is sanitized.
set(project_tests test_embedding test_embedding_long
    test_generate test_network_cases_long test_release_1_long test_release_2_long
    test_unequal_cells)

# The slowest go first, so that no core waits at the end.
set(first_tests test_big_studies test_field_lines test_fused_sums test_gas_lines_long
    test_hard_lines_long test_integrators_long test_jacobian_long test_networks_long test_report
    test_report_lines test_steady_start_long)

set(TWOFLUID_TEST_CACHE "${CMAKE_CURRENT_BINARY_DIR}/cache" CACHE PATH
    "The tests' kernel cache, which a sanitized build may share with a plain one")

function(twofluid_add_test name program folder part)
  set(labels ${folder})
  if(part STREQUAL "long" OR name IN_LIST long_tests)
    list(APPEND labels long)
  endif()
  if(name IN_LIST kernel_tests)
    list(APPEND labels kernels)
  endif()

  set(level -O0)
  if(name IN_LIST optimised_tests)
    set(level "")
  elseif(name IN_LIST lightly_optimised_tests)
    set(level -Og)
  endif()

  # The cache's usual limit would push out kernels that later tests share.
  set(environment TWOFLUID_TEST_PART=${part} TWOFLUID_CACHE_MB=2000)
  if(TWOFLUID_SANITIZE AND (name IN_LIST kernel_tests OR name IN_LIST project_tests))
    list(JOIN sanitizers " " flags)
    list(APPEND environment "CC=${CMAKE_C_COMPILER} -O0 ${flags}"
         "TWOFLUID_CACHE=${CMAKE_CURRENT_BINARY_DIR}/sanitized-cache")
  else()
    list(APPEND environment "TWOFLUID_CACHE=${TWOFLUID_TEST_CACHE}")
  endif()

  add_test(NAME ${name}
           COMMAND "${CMAKE_CURRENT_SOURCE_DIR}/support/launch" $<TARGET_FILE:${program}> ${level})
  set_tests_properties(${name} PROPERTIES LABELS "${labels}" ENVIRONMENT "${environment}"
                       TIMEOUT 900)
  if(name IN_LIST first_tests)
    set_tests_properties(${name} PROPERTIES COST 100)
  endif()
endfunction()

# Each test_NAME.c is a cmocka program.
file(GLOB programs CONFIGURE_DEPENDS */test_*.c)
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${programs})
foreach(program IN LISTS programs)
  get_filename_component(name "${program}" NAME_WE)
  get_filename_component(folder "${program}" DIRECTORY)
  get_filename_component(folder "${folder}" NAME)
  add_executable(${name} "${program}")
  target_link_libraries(${name} PRIVATE test_support)
  file(STRINGS "${program}" marked REGEX "long_test\\(")
  if(marked)
    twofluid_add_test(${name} ${name} ${folder} usual)
    twofluid_add_test(${name}_long ${name} ${folder} long)
  else()
    twofluid_add_test(${name} ${name} ${folder} all)
  endif()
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

include(generator/extended.cmake)
