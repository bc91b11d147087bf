# What `cmake --install` puts where, and how other projects find the library.
include(CMakePackageConfigHelpers)

set(package_folder "${CMAKE_INSTALL_LIBDIR}/cmake/twofluid")
target_include_directories(twofluid INTERFACE
                           "$<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/runtime/include>"
                           "$<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>")
# Kernels call the maths library, and a sanitized library loads only into a sanitized program.
target_link_libraries(twofluid INTERFACE m ${sanitizers})
install(TARGETS twofluid EXPORT twofluid)
install(DIRECTORY runtime/include/twofluid TYPE INCLUDE)

# The build folder is a package too.
configure_file(runtime/cmake/twofluidConfig.cmake.in twofluidConfig.cmake @ONLY)
write_basic_package_version_file(twofluidConfigVersion.cmake COMPATIBILITY SameMajorVersion)
export(EXPORT twofluid NAMESPACE twofluid:: FILE twofluidTargets.cmake)
install(EXPORT twofluid NAMESPACE twofluid:: FILE twofluidTargets.cmake
        DESTINATION "${package_folder}")
install(FILES "${PROJECT_BINARY_DIR}/twofluidConfig.cmake"
              "${PROJECT_BINARY_DIR}/twofluidConfigVersion.cmake" DESTINATION "${package_folder}")
