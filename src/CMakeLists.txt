# A source that depends on the scalar says so by instantiating for it.
set(hss_folders storage storage/slices storage/strips inner split spectrum)
list(TRANSFORM hss_folders PREPEND methods/hss/)
set(folders device graph algebra system factorisation krylov choice methods ${hss_folders} methods/hss methods/ilu
            methods/direct methods/multigrid methods/pmhss methods/reduction solver)
foreach(folder IN LISTS folders)
  file(GLOB found CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} ${folder}/*.cpp)
  foreach(source IN LISTS found)
    file(STRINGS ${source} depends_on_scalar REGEX "SCHISMA_FOR_SCALARS|SCHISMA_COMPILING_COMPLEX")
    if(depends_on_scalar)
      list(APPEND scalar_sources ${source})
    else()
      list(APPEND sources ${source})
    endif()
  endforeach()
endforeach()
schisma_library(core FOLDERS compat ${folders} SOURCES ${sources} SCALAR_SOURCES ${scalar_sources} LINKS Schisma::trilinos)
target_include_directories(schisma_core SYSTEM PRIVATE ${SCHISMA_DIRECT_INCLUDES})
target_link_libraries(schisma_core PRIVATE ${SCHISMA_DIRECT_LIBRARIES})

# The kernels take longest to compile, and need none of the headers that a unity build shares.
set_source_files_properties(methods/hss/split/Schisma_StoredOperators.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
schisma_set_klu_apart()

configure_file(../cmake/Schisma_Config.hpp.in ${PROJECT_BINARY_DIR}/include/Schisma_Config.hpp)
target_include_directories(schisma_core PUBLIC $<BUILD_INTERFACE:${PROJECT_BINARY_DIR}/include>)
install(FILES ${PROJECT_BINARY_DIR}/include/Schisma_Config.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/schisma)

# Trilinos's own classes for std::complex<double>. The macro changes a few of Teuchos's classes, so only programs
# that link Schisma::complex see it.
if(Schisma_ENABLE_COMPLEX AND NOT SCHISMA_TRILINOS_HAS_COMPLEX)
  schisma_library(complex_trilinos
    SOURCES
      compat/Schisma_ComplexBelos.cpp
      compat/Schisma_ComplexBlas.cpp
      compat/Schisma_ComplexMatrices.cpp
      compat/Schisma_ComplexRiluk.cpp
      compat/Schisma_ComplexVectors.cpp
    LINKS Schisma::trilinos)
  target_include_directories(schisma_complex_trilinos PRIVATE compat)
  # This is Trilinos's code, so its warnings are not ours.
  target_compile_options(schisma_complex_trilinos PRIVATE $<$<CXX_COMPILER_ID:GNU,Clang>:-w>)
  # Belos spends its time in Tpetra's kernels, and is much quicker to compile this way.
  set_source_files_properties(compat/Schisma_ComplexBelos.cpp PROPERTIES COMPILE_OPTIONS $<$<CXX_COMPILER_ID:GNU,Clang>:-O0>)
  set_target_properties(schisma_complex_trilinos PROPERTIES UNITY_BUILD OFF)
  target_compile_definitions(schisma_complex_trilinos PUBLIC HAVE_TEUCHOS_COMPLEX SCHISMA_SUPPLIES_COMPLEX)
endif()
