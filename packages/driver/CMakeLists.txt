# The benchmark and the tests share this with hss-solve.
add_library(schisma_driver STATIC
  Schisma_BriefOutput.cpp
  Schisma_Comparison.cpp
  Schisma_Deck.cpp
  Schisma_Entrants.cpp
  Schisma_Escape.cpp
  Schisma_Inputs.cpp
  Schisma_Json.cpp
  Schisma_ListForms.cpp
  Schisma_Options.cpp
  Schisma_OutOfMemory.cpp
  Schisma_OutputFile.cpp
  Schisma_Partition.cpp
  Schisma_Plot.cpp
  Schisma_Race.cpp
  Schisma_Report.cpp
  Schisma_Solve.cpp
  Schisma_StockSettings.cpp)
schisma_configure(schisma_driver)
target_include_directories(schisma_driver PUBLIC .)
target_link_libraries(schisma_driver PUBLIC schisma_register schisma_gallery $<TARGET_NAME_IF_EXISTS:schisma_complex>)

find_path(SCHISMA_SCOTCH_HEADERS scotch.h PATH_SUFFIXES scotch)
find_library(SCHISMA_SCOTCH scotch)
find_library(SCHISMA_SCOTCH_ERRORS scotcherr)
if(SCHISMA_SCOTCH_HEADERS AND SCHISMA_SCOTCH AND SCHISMA_SCOTCH_ERRORS)
  target_include_directories(schisma_driver SYSTEM PRIVATE ${SCHISMA_SCOTCH_HEADERS})
  target_link_libraries(schisma_driver PRIVATE ${SCHISMA_SCOTCH} ${SCHISMA_SCOTCH_ERRORS})
  target_compile_definitions(schisma_driver PRIVATE SCHISMA_HAVE_SCOTCH)
else()
  message(STATUS "Schisma: Scotch was not found, so hss-solve cuts a file into runs of rows")
endif()

add_executable(hss-solve hss-solve.cpp)
schisma_configure(hss-solve)
target_link_libraries(hss-solve PRIVATE schisma_driver)
file(RELATIVE_PATH to_libraries ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(hss-solve PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin
                      INSTALL_RPATH $ORIGIN/${to_libraries} INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS hss-solve)
