add_executable(hss-paper Experiments.cpp)
schisma_configure(hss-paper)
target_include_directories(hss-paper PRIVATE ../support)
target_link_libraries(hss-paper PRIVATE schisma_driver)
set_target_properties(hss-paper PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)

schisma_test(paper_quick ${CMAKE_CURRENT_SOURCE_DIR}/quick.sh ${CMAKE_CURRENT_BINARY_DIR} $<TARGET_FILE:hss-paper>)
