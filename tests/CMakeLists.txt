find_package(GTest REQUIRED)
find_package(fmt REQUIRED)
include(GoogleTest)

set(FLOWREL_SHARED_DIR ${PROJECT_SOURCE_DIR}/../shared CACHE PATH
  "Folder of outside data; the tests that read it skip when it is absent")

flowrel_library(flowrel_test_support ${CMAKE_CURRENT_SOURCE_DIR}/support)
target_link_libraries(flowrel_test_support PUBLIC flowrel::solver fmt::fmt)
target_compile_definitions(flowrel_test_support PUBLIC
  FLOWREL_SOURCE_DIR="${PROJECT_SOURCE_DIR}"
  FLOWREL_SHARED_DIR="${FLOWREL_SHARED_DIR}"
  FLOWREL_PROGRAM="${PROJECT_BINARY_DIR}/flowrel")

# Every folder with a CMakeLists.txt holds the tests of one part.
file(GLOB parts CONFIGURE_DEPENDS */CMakeLists.txt)
foreach(part ${parts})
  get_filename_component(folder ${part} DIRECTORY)
  add_subdirectory(${folder})
endforeach()
