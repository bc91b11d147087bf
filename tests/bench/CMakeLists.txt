add_executable(bench EXCLUDE_FROM_ALL main.c stepping.c commands.c timing.c limit.c published.c
               plain_arkode.c implicit.c lines.c order.c networks.c)
find_library(SUNDIALS_SERIAL sundials_nvecserial HINTS "${SUNDIALS_INCLUDE_DIR}/../lib")
target_link_libraries(bench PRIVATE test_support "${SUNDIALS_SERIAL}")
add_dependencies(bench twofluid_cli)

# The baselines get every optimisation that keeps the arithmetic, at the processor's full width.
include(CheckCCompilerFlag)
check_c_compiler_flag(-mprefer-vector-width=512 HAS_VECTOR_WIDTH)
set(tuning -O3 -ffp-contract=fast -fno-math-errno ${TWOFLUID_NATIVE_FLAG})
if(HAS_VECTOR_WIDTH)
  list(APPEND tuning -mprefer-vector-width=512)
endif()
set_source_files_properties(limit.c published.c PROPERTIES COMPILE_OPTIONS "${tuning}")
