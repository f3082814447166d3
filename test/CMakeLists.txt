add_library(schisma_test_main STATIC support/Main.cpp)
schisma_configure(schisma_test_main)
target_include_directories(schisma_test_main PUBLIC support)
target_link_libraries(schisma_test_main PUBLIC Schisma::all_libs $<TARGET_NAME_IF_EXISTS:schisma_complex>)

# Starting MPI is slow, so many cases share a program.
function(schisma_unit_tests name)
  schisma_program(${name}_tests ${ARGN})
  target_link_libraries(${name}_tests PRIVATE schisma_test_main)
  # The harness's macros shadow and leave unused what they declare. A test's own code needs no optimisation.
  target_compile_options(${name}_tests PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-Wno-shadow -O0>)
  schisma_mpi_test(${name} ${name}_tests)
endfunction()

add_executable(kernel_tests kernels/KernelTest.cpp)
schisma_configure(kernel_tests)
target_link_libraries(kernel_tests PRIVATE schisma_core)
schisma_test(kernels kernel_tests)
schisma_test(kernels_without_huge_pages ${CMAKE_COMMAND} -E env SCHISMA_HUGE_PAGES=0 $<TARGET_FILE:kernel_tests> pages)
if(CMAKE_SYSTEM_NAME STREQUAL Linux)
  # For "scripts/portability sycl".
  add_library(device_guard MODULE kernels/DeviceGuard.cpp)
  schisma_configure(device_guard)
endif()

schisma_unit_tests(core
  inner/InnerSolverTest.cpp measure/EstimatorTest.cpp methods/PlanTest.cpp krylov/OuterLoopTest.cpp
  system/MeshTest.cpp system/SplittingTest.cpp)
schisma_unit_tests(ifpack2
  ifpack2/AutoPreconditionerTest.cpp ifpack2/ParameterTest.cpp ifpack2/PreconditionerContractTest.cpp)
schisma_unit_tests(belos
  belos/ExactIterationTest.cpp belos/HardMatrixTest.cpp belos/PropertyTest.cpp belos/SolverContractTest.cpp)
schisma_unit_tests(choice
  belos/DiagnosisTest.cpp belos/DropInTest.cpp belos/MethodChoiceTest.cpp belos/RowScalingTest.cpp
  choice/LedgerTest.cpp choice/OpenListTest.cpp)
schisma_unit_tests(methods
  methods/DirectTest.cpp methods/EliminationTest.cpp methods/FlowTest.cpp methods/MultigridMethodTest.cpp
  methods/PmhssTest.cpp methods/RanksTest.cpp methods/ReductionTest.cpp)
schisma_unit_tests(solver
  solver/AttemptTest.cpp solver/EmbeddingTest.cpp solver/HardSystemTest.cpp solver/TimeLoopTest.cpp
  solver/TransposedTest.cpp solver/TrueCauseTest.cpp)
schisma_unit_tests(trust solver/AccuracyTest.cpp solver/HistoryTest.cpp solver/NullspaceTest.cpp solver/ProcessTest.cpp)
schisma_unit_tests(gallery io/FileTest.cpp io/FormatTest.cpp gallery/ModelProblemTest.cpp)
find_package(ZLIB REQUIRED)
target_link_libraries(gallery_tests PRIVATE ZLIB::ZLIB)

if(MPI_FOUND)
  add_library(mpi_counts OBJECT support/MpiCounts.cpp)
  schisma_configure(mpi_counts)
  target_include_directories(mpi_counts PUBLIC support)
  target_link_libraries(mpi_counts PUBLIC Schisma::trilinos)
endif()
# It replaces operator new and asks glibc for the size of the heap, neither of which goes with a sanitizer.
include(CheckCXXSymbolExists)
check_cxx_symbol_exists(mallinfo2 malloc.h SCHISMA_HAVE_MALLINFO2)
if(MPI_FOUND AND SCHISMA_HAVE_MALLINFO2 AND NOT Schisma_SANITIZE)
  schisma_unit_tests(resource ifpack2/ResourceTest.cpp)
  target_link_libraries(resource_tests PRIVATE mpi_counts)
endif()
if(MPI_FOUND AND CMAKE_SYSTEM_NAME STREQUAL Linux AND SCHISMA_HAVE_MUELU)
  schisma_program(sequence_tests sequences/Sequences.cpp)
  target_link_libraries(sequence_tests PRIVATE $<TARGET_NAME_IF_EXISTS:schisma_complex>)
  target_compile_options(sequence_tests PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-Wno-shadow -O1>)
  schisma_mpi_test(sequences sequence_tests 1 5)
  schisma_test(sequences_more sequence_tests 6 14)
  if(Schisma_ENABLE_COMPLEX)
    schisma_test(sequences_complex sequence_tests -c 1 4)
  endif()
endif()
if(SCHISMA_HAVE_MUELU)
  schisma_unit_tests(muelu muelu/InterpreterTest.cpp muelu/MultigridTest.cpp)
endif()
if(SCHISMA_HAVE_STRATIMIKOS)
  schisma_unit_tests(stratimikos stratimikos/LikeBelosTest.cpp stratimikos/StratimikosTest.cpp)
endif()

# scripts/fuzz builds the real thing; this keeps the harness compiling.
add_library(fuzz_harness OBJECT io/FuzzFormats.cpp)
schisma_configure(fuzz_harness)
target_include_directories(fuzz_harness PRIVATE ${PROJECT_SOURCE_DIR}/packages/io)

add_subdirectory(performance)
if(Schisma_ENABLE_COMPLEX)
  add_subdirectory(paper)
endif()

if(Python3_FOUND)
  function(schisma_driver_tests file)
    foreach(group IN LISTS ARGN)
      schisma_test(driver_${group} ${Python3_EXECUTABLE} ${CMAKE_CURRENT_SOURCE_DIR}/driver/${file}
                   $<TARGET_FILE:hss-solve> ${Schisma_SHARED_DIR} ${MPIEXEC_EXECUTABLE} -- ${group})
    endforeach()
  endfunction()
  schisma_driver_tests(hss_solve_test.py Usage)
  schisma_driver_tests(compare_test.py Compare TimeCap)
  schisma_driver_tests(files_test.py Numpy Triangles Outputs)
  schisma_driver_tests(guess_test.py Guess)
  schisma_driver_tests(hard_test.py Hard)
  if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT Schisma_SANITIZE)
    schisma_driver_tests(memory_test.py Memory)
  endif()
  schisma_driver_tests(lists_test.py ForeignLists BriefOutput)
  if(Schisma_ENABLE_COMPLEX)
    schisma_driver_tests(hss_solve_test.py WithComplex PublicFiles)
    schisma_driver_tests(compare_test.py ComplexCompare)
    schisma_driver_tests(guess_test.py ComplexGuess)
    schisma_driver_tests(files_test.py ComplexPetsc)
  endif()
endif()

if(PROJECT_IS_TOP_LEVEL AND NOT Schisma_SANITIZE)
  foreach(way IN ITEMS install fetch deb)
    schisma_test(packaging_${way} ${CMAKE_CURRENT_SOURCE_DIR}/packaging/consume.sh ${way} ${PROJECT_BINARY_DIR}
                 -DCMAKE_CXX_COMPILER=${CMAKE_CXX_COMPILER} -DTrilinos_DIR=${Trilinos_DIR})
    set_tests_properties(Schisma_packaging_${way} PROPERTIES RESOURCE_LOCK install_manifest)
  endforeach()
endif()
