find_package(pegtl REQUIRED)  # asking for 3.2 would refuse 4
if(pegtl_VERSION VERSION_LESS 3.2)
  message(FATAL_ERROR "flowrel needs PEGTL 3.2 or later, but found ${pegtl_VERSION}")
endif()
find_package(fmt REQUIRED)

flowrel_library(flowrel_grammar ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(flowrel_grammar PUBLIC flowrel_libutf8proc PRIVATE taocpp::pegtl fmt::fmt)
