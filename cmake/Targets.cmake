# Helpers that give every target the same standard, warnings and include root.

# A folder is one batch of a unity build. A new file then changes one batch, and a compiler cache still has the others.
function(flowrel_batch_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE ${FLOWREL_BATCH_BY})
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(path ${source} ABSOLUTE)
    cmake_path(GET path PARENT_PATH folder)
    cmake_path(GET folder FILENAME group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()

# For code that only passes values on to the solver and back. It compiles in far less time, and runs much the same.
function(flowrel_optimise_lightly)
  foreach(target ${ARGN})
    target_compile_options(${target} PRIVATE $<$<CONFIG:Release>:-O1>)
  endforeach()
endfunction()

function(flowrel_configure target)
  flowrel_batch_by_folder(${target})
  target_compile_features(${target} PUBLIC cxx_std_20)
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_options(${target} PRIVATE -Wall -Wextra $<$<BOOL:${FLOWREL_WERROR}>:-Werror>)
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
    # g++ 12 reports an overlap inside std::string's operator+ that cannot happen.
    target_compile_options(${target} PRIVATE -Wno-restrict)
  endif()
  if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
    # Boost 1.74 would use std::unary_function, which libc++ no longer has.
    target_compile_definitions(${target} PRIVATE BOOST_NO_CXX98_FUNCTION_BASE=)
  endif()
  if(FLOWREL_SANITIZE)
    target_compile_options(${target} PRIVATE -fsanitize=${FLOWREL_SANITIZE} -fno-sanitize-recover=all)
    target_link_options(${target} PUBLIC -fsanitize=${FLOWREL_SANITIZE})
  endif()
endfunction()

# flowrel_library(NAME FOLDER): a static library of every .cpp file under FOLDER.
function(flowrel_library name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_library(${name} STATIC ${sources})
  flowrel_configure(${name})
  # The Python module links the same libraries as the program. Nothing replaces their functions, so calls stay direct.
  set_target_properties(${name} PROPERTIES POSITION_INDEPENDENT_CODE ON)
  target_compile_options(${name} PRIVATE -fno-semantic-interposition)
endfunction()

# flowrel_import(LIBRARY HEADER): the target flowrel_libLIBRARY, for a C library without a usable CMake package.
function(flowrel_import library header)
  string(TOUPPER lib${library} upper)
  find_library(${upper}_LIBRARY ${library} REQUIRED)
  find_path(${upper}_INCLUDE_DIR ${header} REQUIRED)
  add_library(flowrel_lib${library} UNKNOWN IMPORTED GLOBAL)
  set_target_properties(flowrel_lib${library} PROPERTIES
    IMPORTED_LOCATION ${${upper}_LIBRARY} INTERFACE_INCLUDE_DIRECTORIES ${${upper}_INCLUDE_DIR})
endfunction()

# flowrel_test(NAME FOLDER LIBRARY...): one GoogleTest program of every .cpp file under FOLDER.
function(flowrel_test name folder)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${folder}/*.cpp)
  add_executable(${name} ${sources})
  flowrel_configure(${name})
  target_link_libraries(${name} PRIVATE flowrel_test_support GTest::gtest_main ${ARGN})
  if(NOT CMAKE_UNITY_BUILD)
    target_precompile_headers(${name} PRIVATE <gtest/gtest.h>)
  endif()
  # Optimising the assertions costs more in the build than it saves in the run.
  target_compile_options(${name} PRIVATE -O0)
  gtest_discover_tests(${name} DISCOVERY_MODE PRE_TEST DISCOVERY_TIMEOUT 60 PROPERTIES TIMEOUT 900)
endfunction()
