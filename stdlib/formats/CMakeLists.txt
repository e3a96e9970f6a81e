find_package(fmt REQUIRED)
find_package(nlohmann_json 3.11 REQUIRED)
find_package(pugixml REQUIRED)

flowrel_library(flowrel_formats ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(flowrel_formats
  PUBLIC flowrel::solver
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json pugixml::pugixml ${CMAKE_DL_LIBS})
