# Models of real systems, run through the program on outside data.
if(TARGET flowrel)
  flowrel_test(study_tests ${CMAKE_CURRENT_SOURCE_DIR})
  add_dependencies(study_tests flowrel)
endif()
