# SUNDIALS' own package file asks for PETSc, hypre and more, none of which ARKODE needs.
find_path(SUNDIALS_INCLUDE_DIR arkode/arkode_erkstep.h REQUIRED)
find_library(SUNDIALS_ARKODE sundials_arkode REQUIRED)
find_library(SUNDIALS_CORE sundials_core)
find_path(DYGRAPHS_DIR dygraph.min.js PATHS /usr/share/javascript/dygraphs REQUIRED)
find_path(LAPACK_INCLUDE_DIR lapack.h REQUIRED)
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_library(KLU_LIBRARY klu REQUIRED)
find_package(OpenMP REQUIRED)
pkg_check_modules(RUNTIME REQUIRED IMPORTED_TARGET netcdf jansson libxxhash lapack lapacke arpack)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.c)
add_library(twofluid_objects OBJECT ${sources})
target_include_directories(twofluid_objects SYSTEM PUBLIC "${SUNDIALS_INCLUDE_DIR}"
                           "${LAPACK_INCLUDE_DIR}" "${KLU_INCLUDE_DIR}")
target_link_libraries(twofluid_objects PUBLIC "${SUNDIALS_ARKODE}" "${KLU_LIBRARY}"
                      PkgConfig::RUNTIME OpenMP::OpenMP_C m)
if(SUNDIALS_CORE)
  target_link_libraries(twofluid_objects PUBLIC "${SUNDIALS_CORE}")
endif()

file(GLOB page CONFIGURE_DEPENDS report/page/* compat/*.js)
twofluid_embed(twofluid_objects tfm_page_files ${page} "${DYGRAPHS_DIR}/dygraph.min.js"
               "${DYGRAPHS_DIR}/dygraph.min.css")

# The command and the tests use the internal functions too; users get the exported functions alone.
add_library(twofluid_runtime STATIC)
target_link_libraries(twofluid_runtime PUBLIC twofluid_objects)
add_library(twofluid SHARED)
target_link_libraries(twofluid PRIVATE twofluid_objects)
set_target_properties(twofluid PROPERTIES VERSION ${PROJECT_VERSION}
                      SOVERSION ${PROJECT_VERSION_MAJOR})
set(exports "${CMAKE_CURRENT_SOURCE_DIR}/cmake/exports.map")
target_link_options(twofluid PRIVATE -Xlinker "--version-script=${exports}")
set_target_properties(twofluid PROPERTIES LINK_DEPENDS "${exports}")
