# Wraps whichever Trilinos was found, with its MPI, as the imported target Schisma::trilinos.
# The build and the installed package both include this, so that no path of the build machine is exported.

if(TARGET Schisma::trilinos)
  return()
endif()
add_library(Schisma::trilinos INTERFACE IMPORTED GLOBAL)

# Not all_selected_libs, which holds only the components that the application happened to ask for first.
if(TARGET Trilinos::all_libs)
  target_link_libraries(Schisma::trilinos INTERFACE Trilinos::all_libs)
else()
  target_include_directories(Schisma::trilinos INTERFACE ${Trilinos_INCLUDE_DIRS} ${Trilinos_TPL_INCLUDE_DIRS})
  target_link_libraries(Schisma::trilinos INTERFACE ${Trilinos_LIBRARIES} ${Trilinos_TPL_LIBRARIES})
endif()

if("MPI" IN_LIST Trilinos_TPL_LIST OR Trilinos_MPI_EXEC)
  set(MPI_CXX_SKIP_MPICXX ON)
  find_package(MPI QUIET REQUIRED COMPONENTS CXX)
  target_link_libraries(Schisma::trilinos INTERFACE MPI::MPI_CXX)
endif()
