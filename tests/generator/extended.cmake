# test_extending has a generator of its own, with the examples of docs/extending.md built in.
set(copy "${CMAKE_CURRENT_BINARY_DIR}/extended")
file(GLOB_RECURSE originals CONFIGURE_DEPENDS "${PROJECT_SOURCE_DIR}/generator/*.lua")
add_custom_command(OUTPUT "${copy}/files.c" VERBATIM
                   COMMAND "${CMAKE_CURRENT_LIST_DIR}/extend" "${PROJECT_SOURCE_DIR}" "${copy}"
                           $<TARGET_FILE:embed_lua>
                   DEPENDS embed_lua ${originals} "${CMAKE_CURRENT_LIST_DIR}/extend"
                           "${PROJECT_SOURCE_DIR}/docs/extending.md")
target_sources(test_extending PRIVATE "${copy}/files.c")
