if(TARGET flowrel_grammar)
  find_package(pegtl 3.2 REQUIRED)
  flowrel_test(grammar_tests ${CMAKE_CURRENT_SOURCE_DIR} flowrel_grammar taocpp::pegtl)
endif()
