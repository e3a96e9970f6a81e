find_package(fmt REQUIRED)
find_package(Threads REQUIRED)

flowrel_library(flowrel_eval ${CMAKE_CURRENT_SOURCE_DIR}/eval)
target_link_libraries(flowrel_eval PUBLIC flowrel_grammar flowrel::solver PRIVATE fmt::fmt Threads::Threads)

flowrel_embed_modules(${PROJECT_SOURCE_DIR}/stdlib/modules)
flowrel_library(flowrel_builtins ${CMAKE_CURRENT_SOURCE_DIR}/builtins)
target_include_directories(flowrel_builtins PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/generated)
target_link_libraries(flowrel_builtins PUBLIC flowrel_eval PRIVATE flowrel_formats flowrel_output fmt::fmt)
flowrel_optimise_lightly(flowrel_builtins)

flowrel_library(flowrel_output ${CMAKE_CURRENT_SOURCE_DIR}/output)
target_link_libraries(flowrel_output PUBLIC flowrel_eval PRIVATE fmt::fmt)

if(FLOWREL_PYTHON)
  add_subdirectory(python)
endif()
if(NOT FLOWREL_BUILD_PROGRAM)
  return()
endif()

find_package(CLI11 2.1 REQUIRED)
find_library(EDIT_LIBRARY edit REQUIRED)
file(GLOB cli_sources CONFIGURE_DEPENDS cli/*.cpp)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.cpp$")
add_library(flowrel_cli STATIC ${cli_sources})
flowrel_configure(flowrel_cli)
flowrel_optimise_lightly(flowrel_cli)
target_compile_definitions(flowrel_cli PRIVATE FLOWREL_VERSION="${PROJECT_VERSION}")
target_link_libraries(flowrel_cli PUBLIC flowrel_builtins flowrel_output fmt::fmt
  PRIVATE flowrel_formats CLI11::CLI11 ${EDIT_LIBRARY})

add_executable(flowrel cli/main.cpp)
flowrel_configure(flowrel)
target_link_libraries(flowrel PRIVATE flowrel_cli)
set_target_properties(flowrel PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The sanitizers would report on the MPI library itself.
if(FLOWREL_MPI AND NOT FLOWREL_SANITIZE)
  add_subdirectory(mpi)
endif()
