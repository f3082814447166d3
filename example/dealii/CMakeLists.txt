# A folder of its own keeps deal.II's variables and targets from the other examples.
find_package(deal.II 9.8 QUIET)
if(NOT deal.II_FOUND)
  return()
endif()
foreach(feature IN ITEMS WITH_P4EST TRILINOS_WITH_TPETRA TRILINOS_WITH_IFPACK2 TRILINOS_WITH_AMESOS2)
  if(NOT DEAL_II_${feature})
    message(STATUS "Schisma: no deal.II example, as DEAL_II_${feature} is off")
    return()
  endif()
endforeach()
if(NOT DEAL_II_TRILINOS_VERSION VERSION_EQUAL Trilinos_VERSION OR NOT TARGET dealii::dealii_release
   OR Kokkos_DEVICES MATCHES "CUDA|HIP|SYCL")
  message(STATUS "Schisma: no deal.II example, which needs deal.II's release library on this Trilinos, without a GPU")
  return()
endif()

schisma_program(example_pulse pulse.cpp)
# Not deal_ii_setup_target or dealii::dealii, which would impose deal.II's optimisation and warning flags.
target_link_libraries(example_pulse PRIVATE dealii::dealii_release)
set_target_properties(example_pulse PROPERTIES OUTPUT_NAME pulse RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
foreach(solver IN ITEMS HSS GMRES-ILU0 BiCGStab-Jacobi KLU2)
  schisma_mpi_test(example_pulse_${solver} example_pulse --solver=${solver})
endforeach()
