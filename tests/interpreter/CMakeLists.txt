# These run the built program. tests/language/ holds the .sfn programs that language_test.cpp runs.
if(TARGET flowrel)
  find_package(nlohmann_json 3.10 REQUIRED)
  flowrel_test(interpreter_tests ${CMAKE_CURRENT_SOURCE_DIR} flowrel_builtins flowrel_output nlohmann_json::nlohmann_json)
  add_dependencies(interpreter_tests flowrel)
  # CTest asks for the list of tests again only when the test program is newer, and each of these is a test.
  file(GLOB_RECURSE programs CONFIGURE_DEPENDS ${PROJECT_SOURCE_DIR}/tests/language/*.sfn)
  file(CONFIGURE OUTPUT programs.txt CONTENT "@programs@" @ONLY)
  set_target_properties(interpreter_tests PROPERTIES LINK_DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/programs.txt)
endif()
