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

# The baselines for the engines' speed, where the outside data has them.
set(libraries_of_traffic -lClp -lCoinUtils)
foreach(baseline sweep bracket traffic year)
  set(source ${FLOWREL_SHARED_DIR}/yardstick/${baseline}.cpp)
  if(EXISTS ${source})
    add_custom_command(OUTPUT plain_${baseline} DEPENDS ${source}
      COMMAND ${CMAKE_CXX_COMPILER} -std=c++20 -O3 -march=native ${source} -o plain_${baseline}
        ${libraries_of_${baseline}})
    list(APPEND baselines plain_${baseline})
  endif()
endforeach()
add_custom_target(bench_baselines DEPENDS ${baselines})
foreach(name engine bounds default_method traffic stores)
  add_dependencies(bench_${name} bench_baselines)
  target_compile_definitions(bench_${name} PRIVATE
    FLOWREL_PLAIN_SWEEP="${CMAKE_CURRENT_BINARY_DIR}/plain_sweep"
    FLOWREL_PLAIN_TRAFFIC="${CMAKE_CURRENT_BINARY_DIR}/plain_traffic"
    FLOWREL_PLAIN_YEAR="${CMAKE_CURRENT_BINARY_DIR}/plain_year"
    FLOWREL_PLAIN_BRACKET="${CMAKE_CURRENT_BINARY_DIR}/plain_bracket")
endforeach()

add_custom_target(bench ${runs} USES_TERMINAL)
if(TARGET flowrel)
  add_dependencies(bench flowrel)
endif()
