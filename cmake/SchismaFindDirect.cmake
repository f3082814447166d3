# Finds MUMPS and METIS for the method "Direct". Both are optional: without MUMPS it has only Amesos2's KLU2.

option(Schisma_ENABLE_MUMPS "Use MUMPS if it is found in all four precisions; set MUMPS_ROOT to say where" ON)
option(Schisma_ENABLE_METIS "Order large matrices for MUMPS with METIS if it is found; set METIS_ROOT to say where" ON)

# schisma_find_direct(<name> <header> <library>...)
function(schisma_find_direct name header)
  set(hints ${${name}_ROOT} $ENV{${name}_ROOT})
  find_path(SCHISMA_${name}_HEADERS ${header} HINTS ${hints} PATH_SUFFIXES include MUMPS)
  set(found ${SCHISMA_${name}_HEADERS})
  foreach(library IN LISTS ARGN)
    find_library(SCHISMA_LIBRARY_${library} ${library} HINTS ${hints} PATH_SUFFIXES lib)
    list(APPEND libraries ${SCHISMA_LIBRARY_${library}})
  endforeach()
  if(Schisma_ENABLE_${name} AND NOT "${found};${libraries}" MATCHES NOTFOUND)
    set(SCHISMA_HAVE_${name} ON PARENT_SCOPE)
    set(SCHISMA_DIRECT_INCLUDES ${SCHISMA_DIRECT_INCLUDES} ${found} PARENT_SCOPE)
    set(SCHISMA_DIRECT_LIBRARIES ${SCHISMA_DIRECT_LIBRARIES} ${libraries} PARENT_SCOPE)
  endif()
endfunction()

set(SCHISMA_HAVE_MUMPS OFF)
set(SCHISMA_HAVE_METIS OFF)
if(MPI_FOUND)
  schisma_find_direct(MUMPS dmumps_c.h smumps dmumps cmumps zmumps mumps_common)
endif()
if(SCHISMA_HAVE_MUMPS)
  schisma_find_direct(METIS metis.h metis)
endif()
message(STATUS "Schisma: MUMPS ${SCHISMA_HAVE_MUMPS}, METIS ${SCHISMA_HAVE_METIS}, KLU2 ${SCHISMA_HAVE_AMESOS2}")

# KLU2's headers define macros such as MIN. And GCC 12, once it has rewritten the loop variables of KLU2's back
# substitution, takes that function for one without effect and drops the call.
function(schisma_set_klu_apart)
  set_source_files_properties(${PROJECT_SOURCE_DIR}/src/factorisation/Schisma_Klu.cpp PROPERTIES
                              SKIP_UNITY_BUILD_INCLUSION ON COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU>:-fno-ivopts>)
endfunction()
