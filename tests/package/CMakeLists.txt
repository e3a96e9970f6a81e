# Uses the project as others do. A sanitizer would see nothing here that the other tests do not show it.
if(FLOWREL_SANITIZE OR NOT PROJECT_IS_TOP_LEVEL)
  return()
endif()

set(ways find_package)
find_package(Git)
if(Git_FOUND)
  list(APPEND ways fetch_content)
endif()
if(TARGET flowrel)
  list(APPEND ways program)
endif()
foreach(way ${ways})
  add_test(NAME Package.${way} COMMAND ${CMAKE_COMMAND} -DWAY=${way} -DSOURCE=${PROJECT_SOURCE_DIR}
    -DBUILD=${PROJECT_BINARY_DIR} -DWORK=${CMAKE_CURRENT_BINARY_DIR}/${way} -DCOMPILER=${CMAKE_CXX_COMPILER}
    -DGENERATOR=${CMAKE_GENERATOR} -DGIT=${GIT_EXECUTABLE} -P ${CMAKE_CURRENT_SOURCE_DIR}/use_package.cmake)
  set_tests_properties(Package.${way} PROPERTIES LABELS package TIMEOUT 900)
endforeach()
if(Git_FOUND)
  # It compiles the solver once more.
  set_tests_properties(Package.fetch_content PROPERTIES LABELS "package;slow")
endif()
