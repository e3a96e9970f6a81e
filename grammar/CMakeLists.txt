find_package(pegtl 3.2 REQUIRED)
find_package(fmt REQUIRED)

flowrel_library(flowrel_grammar ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(flowrel_grammar PRIVATE taocpp::pegtl fmt::fmt)
