# The package is assembled in build/python/flowrel: the extension module, the Python sources and the generated stub.
find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(pybind11 2.10 CONFIG REQUIRED)
set(Python_EXECUTABLE ${Python_EXECUTABLE} CACHE FILEPATH "The Python that the module is built for")
set(package ${PROJECT_BINARY_DIR}/python/flowrel)

file(GLOB core_sources CONFIGURE_DEPENDS core/*.cpp)
Python_add_library(flowrel_core MODULE WITH_SOABI ${core_sources})
flowrel_configure(flowrel_core)
find_package(Boost 1.74 REQUIRED)
target_compile_definitions(flowrel_core PRIVATE FLOWREL_VERSION="${PROJECT_VERSION}")
target_link_libraries(flowrel_core PRIVATE
  flowrel_builtins flowrel_output flowrel_formats pybind11::headers Boost::headers fmt::fmt gmp)
set_target_properties(flowrel_core PROPERTIES
  OUTPUT_NAME _core LIBRARY_OUTPUT_DIRECTORY $<1:${package}> CXX_VISIBILITY_PRESET hidden)
# The bindings only pass values on, so they are built for size, which also takes less time.
target_compile_options(flowrel_core PRIVATE $<$<NOT:$<CONFIG:Debug>>:-Os>)
if(NOT APPLE)
  # Other modules in the process must not see, or replace, the symbols of the libraries inside this one.
  target_link_options(flowrel_core PRIVATE LINKER:--exclude-libs,ALL)
endif()

file(GLOB python_sources CONFIGURE_DEPENDS flowrel/*.py flowrel/*.pyi flowrel/py.typed)
add_custom_command(
  OUTPUT ${package}/__init__.pyi
  COMMAND ${CMAKE_COMMAND} -E copy ${python_sources} ${package}
  COMMAND ${Python_EXECUTABLE} -B -m flowrel.stubs ${package}/__init__.pyi
  WORKING_DIRECTORY ${PROJECT_BINARY_DIR}/python
  DEPENDS flowrel_core ${python_sources}
  COMMENT "Assembling the Python package and its stub")
add_custom_target(flowrel_python ALL DEPENDS ${package}/__init__.pyi)
