# Takes Trilinos's compiler, such as nvcc_wrapper or an MPI wrapper, unless the user has named one.
# That must be settled before any language is enabled, and so before find_package(Trilinos) can run.

if(DEFINED CMAKE_CXX_COMPILER OR DEFINED ENV{CXX} OR DEFINED CMAKE_TOOLCHAIN_FILE)
  return()
endif()
find_file(schisma_trilinos_config TrilinosConfig.cmake NO_CACHE NO_DEFAULT_PATH
  PATHS ${Trilinos_DIR} ${Trilinos_ROOT} ENV Trilinos_ROOT ${CMAKE_PREFIX_PATH} ENV CMAKE_PREFIX_PATH ENV Trilinos_DIR
  PATH_SUFFIXES lib/cmake/Trilinos lib64/cmake/Trilinos)
if(schisma_trilinos_config)
  file(STRINGS ${schisma_trilinos_config} schisma_line REGEX "Trilinos_CXX_COMPILER \"")
  if(schisma_line MATCHES "\"(.+)\"")
    if(EXISTS "${CMAKE_MATCH_1}")
      set(CMAKE_CXX_COMPILER "${CMAKE_MATCH_1}" CACHE FILEPATH "The compiler of Trilinos")
    endif()
  endif()
endif()
