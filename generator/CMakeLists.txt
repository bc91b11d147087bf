file(GLOB sources CONFIGURE_DEPENDS */*.c)
add_library(twofluid_generator STATIC ${sources})
target_link_libraries(twofluid_generator PUBLIC twofluid_runtime ${CMAKE_DL_LIBS})

list(JOIN TWOFLUID_KERNEL_FLAGS " " flags)
target_compile_definitions(twofluid_generator PRIVATE "TFM_KERNEL_FLAGS=\"${flags}\""
                           "TFM_NATIVE_FLAG=\"${TWOFLUID_NATIVE_FLAG}\"")

add_executable(embed_lua build/programs/embed_lua.c)
target_link_libraries(embed_lua PRIVATE PkgConfig::LUA)

# Adds a tfm_embedded table of the Lua files under the present folder, as bytecode.
function(twofluid_embed_lua target symbol)
  set(output "${CMAKE_CURRENT_BINARY_DIR}/${symbol}.c")
  file(GLOB_RECURSE names CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}" *.lua)
  list(FILTER names EXCLUDE REGEX "/template/")
  list(TRANSFORM names PREPEND "${PROJECT_SOURCE_DIR}/" OUTPUT_VARIABLE paths)
  add_custom_command(OUTPUT "${output}" COMMAND embed_lua "${output}" ${symbol} ${names}
                     DEPENDS embed_lua ${paths} WORKING_DIRECTORY "${PROJECT_SOURCE_DIR}" VERBATIM)
  target_sources(${target} PRIVATE "${output}")
endfunction()

twofluid_embed_lua(twofluid_generator tfm_generator_files)

set(headers generated.h intervals.h jacobian.h lanes.h lanes_fit.h lanes_law.h lanes_math.h
    lanes_table.h law.h model.h released.h routines.h section.h status.h strips.h tape.h)
list(TRANSFORM headers PREPEND "${PROJECT_SOURCE_DIR}/runtime/include/twofluid/")
twofluid_embed(twofluid_generator tfm_kernel_headers ${headers})
