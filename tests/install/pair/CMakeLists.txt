# Two generated cases in one program, each under names of its own.
cmake_minimum_required(VERSION 3.20)
project(pair LANGUAGES C)
find_package(twofluid REQUIRED)
find_package(Threads REQUIRED)

add_executable(pair pair.c)
target_link_libraries(pair PRIVATE twofluid::twofluid Threads::Threads)
foreach(name sloshing pipe_gaussian)
  set(sources ${name}/case.c ${name}/kernels.c)
  add_custom_command(OUTPUT ${sources} COMMAND twofluid::command generate
                     "${PROJECT_SOURCE_DIR}/../../../cases/${name}.lua" -o ${name} VERBATIM)
  set_source_files_properties(${sources} PROPERTIES COMPILE_DEFINITIONS
                              "TFM_KERNELS_NAME=${name}_kernels;generated_case=${name}_case")
  target_sources(pair PRIVATE ${sources})
endforeach()
