# Finds what every part of apoly links, as the target apoly_dependencies.
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(Threads REQUIRED)
find_path(FLINT_INCLUDE_DIR flint/flint.h REQUIRED)
find_library(FLINT_LIBRARY flint REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)
find_path(XXHASH_INCLUDE_DIR xxhash.h REQUIRED)

add_library(apoly_dependencies INTERFACE)
target_include_directories(apoly_dependencies SYSTEM INTERFACE
  ${HDF5_C_INCLUDE_DIRS} ${FLINT_INCLUDE_DIR} ${XXHASH_INCLUDE_DIR})

# FLINT 3 contains Arb and must not be linked with the separate one.
if(NOT EXISTS "${FLINT_INCLUDE_DIR}/flint/arb.h")
  find_library(ARB_LIBRARY NAMES flint-arb arb REQUIRED)
  target_link_libraries(apoly_dependencies INTERFACE ${ARB_LIBRARY})
endif()
target_link_libraries(apoly_dependencies INTERFACE ${FLINT_LIBRARY} ${GMP_LIBRARY} ${HDF5_C_LIBRARIES}
  Threads::Threads m)
