cmake_minimum_required(VERSION 3.21)
project(Application LANGUAGES CXX)

if(SCHISMA_URL)
  include(FetchContent)
  FetchContent_Declare(Schisma GIT_REPOSITORY ${SCHISMA_URL} GIT_TAG main)
  FetchContent_MakeAvailable(Schisma)
else()
  find_package(Schisma REQUIRED)
endif()

add_executable(from_xml from_xml.cpp)
target_link_libraries(from_xml PRIVATE Schisma::all_libs)
add_custom_target(application DEPENDS from_xml)

if(NOT SCHISMA_URL)
  # This gives the program its own copy of Belos's registry.
  add_executable(hidden from_xml.cpp)
  target_link_libraries(hidden PRIVATE Schisma::all_libs)
  set_target_properties(hidden PROPERTIES CXX_VISIBILITY_PRESET hidden)
  add_dependencies(application hidden)
endif()

if(TARGET Schisma::complex AND NOT SCHISMA_URL)
  add_executable(complex_solve complex_solve.cpp)
  target_link_libraries(complex_solve PRIVATE Schisma::complex)
  add_dependencies(application complex_solve)
endif()

if(TARGET Schisma::stratimikos)
  add_executable(stratimikos stratimikos.cpp)
  target_link_libraries(stratimikos PRIVATE Schisma::all_libs)
  add_dependencies(application stratimikos)
endif()
