flowrel_test(solver_tests ${CMAKE_CURRENT_SOURCE_DIR})
