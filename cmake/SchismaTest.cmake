# How the tests and the examples are run.

set(Schisma_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
    "Holds the public matrices/ and formats/; the tests that need them are skipped where it is missing")
set(Schisma_TEST_RANKS 3 CACHE STRING "The unit tests and the examples run on one rank and on this many")
find_package(Python3 COMPONENTS Interpreter QUIET)

# Open MPI 6 has renamed this key, and warns of the old name.
if(MPIEXEC_EXECUTABLE)
  execute_process(COMMAND ${MPIEXEC_EXECUTABLE} --version OUTPUT_VARIABLE launcher ERROR_QUIET)
endif()
set(mapping_key rmaps_default_mapping_policy)
if(launcher MATCHES "Open MPI\\) ([0-9]+)" AND CMAKE_MATCH_1 GREATER_EQUAL 6)
  set(mapping_key mapby)
endif()
# Open MPI refuses root, and more ranks than cores, unless it is told; other MPIs ignore these. Kokkos would
# warn of them, where the driver's tests expect silence.
set(SCHISMA_TEST_ENVIRONMENT
  OMPI_ALLOW_RUN_AS_ROOT=1 OMPI_ALLOW_RUN_AS_ROOT_CONFIRM=1 OMPI_MCA_rmaps_base_oversubscribe=1
  PRTE_MCA_${mapping_key}=:oversubscribe OMPI_MCA_hwloc_base_binding_policy=none
  OMPI_MCA_mpi_yield_when_idle=1 KOKKOS_DISABLE_WARNINGS=1 PYTHONDONTWRITEBYTECODE=1)
if(Schisma_SANITIZE)
  list(APPEND SCHISMA_TEST_ENVIRONMENT SCHISMA_SANITIZE=1 UBSAN_OPTIONS=print_stacktrace=1
       ASAN_OPTIONS=fast_unwind_on_malloc=0:malloc_context_size=0:detect_leaks=0)
endif()

function(schisma_program name)
  add_executable(${name} ${ARGN})
  schisma_configure(${name})
  target_link_libraries(${name} PRIVATE Schisma::all_libs)
endfunction()

# Exit status 77 means skipped.
function(schisma_test name)
  add_test(NAME Schisma_${name} COMMAND ${ARGN})
  set_tests_properties(Schisma_${name} PROPERTIES
    ENVIRONMENT "${SCHISMA_TEST_ENVIRONMENT}" SKIP_RETURN_CODE 77 TIMEOUT 1200)
endfunction()

function(schisma_mpi_test name program)
  schisma_test(${name}_MPI_1 ${program} ${ARGN})
  if(MPIEXEC_EXECUTABLE)
    set(ranks ${Schisma_TEST_RANKS})
    schisma_test(${name}_MPI_${ranks} ${MPIEXEC_EXECUTABLE} ${MPIEXEC_NUMPROC_FLAG} ${ranks} ${MPIEXEC_PREFLAGS}
                 $<TARGET_FILE:${program}> ${MPIEXEC_POSTFLAGS} ${ARGN})
    set_tests_properties(Schisma_${name}_MPI_${ranks} PROPERTIES PROCESSORS ${ranks})
  endif()
endfunction()
