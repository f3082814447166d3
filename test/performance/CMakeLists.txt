# The programs behind benchmark.py. The peers are used where they are installed, and only here.
function(schisma_benchmark_program name source)
  add_executable(${name} ${source})
  schisma_configure(${name})
  set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/bin)
  add_dependencies(benchmark_programs ${name})
endfunction()

add_custom_target(benchmark_programs)
add_dependencies(benchmark_programs hss-solve)
if(SCHISMA_HAVE_MALLINFO2)
  schisma_benchmark_program(hss-measure Measure.cpp)
  target_link_libraries(hss-measure PRIVATE schisma_driver)
endif()
