# The interpreter and the solver as one WebAssembly module. `./setup.sh web` configures this with Emscripten.
cmake_minimum_required(VERSION 3.22)
cmake_path(SET root NORMALIZE ${CMAKE_CURRENT_SOURCE_DIR}/../..)
file(STRINGS ${root}/CMakeLists.txt declaration REGEX "^project\\(flowrel ")
string(REGEX MATCH "[0-9]+\\.[0-9.]+" version ${declaration})
project(flowrel_web VERSION ${version} LANGUAGES CXX)
set(libraries ${PROJECT_BINARY_DIR}/libraries)  # tools/libraries.sh fills it
include(${root}/cmake/Modules.cmake)

# Each file in platform/ takes the place of the one of its name.
function(flowrel_sources variable)
  list(TRANSFORM ARGN PREPEND ${root}/)
  list(TRANSFORM ARGN APPEND /*.cpp)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${ARGN})
  list(FILTER sources EXCLUDE REGEX
    "/(model/platform|model/threads|eval/stack|pictures/child_program|cli/line_editor)\\.cpp$")
  set(${variable} ${sources} PARENT_SCOPE)
endfunction()

# Large batches read the headers, and compile their templates, far fewer times than one for each folder would.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 48)
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_EXTENSIONS OFF)
include_directories(${root} ${root}/stdlib/solver/include ${CMAKE_CURRENT_BINARY_DIR}/generated)
include_directories(SYSTEM ${libraries}/include)
# Clp is left out, since the solver has a simplex of its own. This compiler refuses fmt 9's check of format strings.
add_compile_definitions(NDEBUG FLOWREL_WITHOUT_CLP FLOWREL_VERSION="${PROJECT_VERSION}" FMT_CONSTEVAL=
  BOOST_NO_CXX98_FUNCTION_BASE= BOOST_DISABLE_THREADS)
add_compile_options(-fwasm-exceptions -msimd128 -Wall)

# flowrel_part(NAME OPTIMISATION FOLDER). Names in unnamed namespaces may repeat between parts.
function(flowrel_part name optimisation)
  flowrel_sources(sources ${ARGN})
  add_library(${name} OBJECT ${sources})
  target_compile_options(${name} PRIVATE ${optimisation})
  target_link_libraries(flowrel PRIVATE ${name})
endfunction()

file(GLOB own_sources CONFIGURE_DEPENDS *.cpp platform/*.cpp)
add_executable(flowrel ${own_sources})
target_compile_options(flowrel PRIVATE -O1 -Wextra -Wno-unused-private-field)
flowrel_embed_modules(${root}/stdlib/modules)
flowrel_part(solver -O2 stdlib/solver)
flowrel_part(formats -O1 stdlib/formats)
flowrel_part(grammar -O1 grammar)
foreach(part builtins eval output cli)
  flowrel_part(${part} -O1 interpreter/${part})
endforeach()

target_link_directories(flowrel PRIVATE ${libraries}/lib)
target_link_libraries(flowrel PRIVATE fmt gmp pugixml utf8proc xlsxwriter zip z nodefs.js)
# Above -O1 the link runs Binaryen, whose version in conda-forge cannot read what this compiler writes.
target_link_options(flowrel PRIVATE -O1 -g0 -fwasm-exceptions -Wno-version-check -Wl,--strip-all
  -sEXPORT_ES6 -sENVIRONMENT=worker,node -sINVOKE_RUN=0 -sDYNAMIC_EXECUTION=0 -sASSERTIONS=0
  -sSTACK_SIZE=32MB -sINITIAL_MEMORY=64MB -sALLOW_MEMORY_GROWTH -sMAXIMUM_MEMORY=2GB
  -sEXPORTED_FUNCTIONS=_main,_malloc -sEXPORTED_RUNTIME_METHODS=callMain,ccall,ENV,FS,NODEFS)
set_target_properties(flowrel PROPERTIES OUTPUT_NAME core SUFFIX .mjs)
