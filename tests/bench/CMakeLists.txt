# Each NAME.cpp is a program that prints one table. `cmake --build build --target bench` runs them all.
file(GLOB sources CONFIGURE_DEPENDS *.cpp)
set(runs COMMAND ${CMAKE_COMMAND} -E echo "Benchmarks, each a ratio within this run")
foreach(source ${sources})
  get_filename_component(name ${source} NAME_WE)
  add_executable(bench_${name} EXCLUDE_FROM_ALL ${source})
  flowrel_configure(bench_${name})
  target_link_libraries(bench_${name} PRIVATE flowrel_test_support $<TARGET_NAME_IF_EXISTS:flowrel_formats>)
  list(APPEND runs COMMAND bench_${name})
endforeach()

# The baseline for the engine's speed, where the outside data has it.
target_compile_definitions(bench_engine PRIVATE FLOWREL_PLAIN_SWEEP="${CMAKE_CURRENT_BINARY_DIR}/plain_sweep")
if(EXISTS ${FLOWREL_SHARED_DIR}/yardstick/sweep.cpp)
  add_custom_command(TARGET bench_engine POST_BUILD
    COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -O3 -march=native ${FLOWREL_SHARED_DIR}/yardstick/sweep.cpp -o plain_sweep)
endif()

add_custom_target(bench ${runs} USES_TERMINAL)
if(TARGET flowrel)
  add_dependencies(bench flowrel)
endif()
