find_package(Boost 1.74 REQUIRED)
find_package(fmt REQUIRED)
find_package(TBB REQUIRED)
find_library(GMP_LIBRARY gmp REQUIRED)

flowrel_library(flowrel_solver ${CMAKE_CURRENT_SOURCE_DIR})
add_library(flowrel::solver ALIAS flowrel_solver)
set_target_properties(flowrel_solver PROPERTIES EXPORT_NAME solver POSITION_INDEPENDENT_CODE ON)
target_include_directories(flowrel_solver PUBLIC
  $<BUILD_INTERFACE:${CMAKE_CURRENT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:include>)
target_compile_options(flowrel_solver PRIVATE -fno-semantic-interposition ${FLOWREL_SOLVER_FLAGS})
target_link_libraries(flowrel_solver PRIVATE $<BUILD_INTERFACE:Boost::headers> fmt::fmt TBB::tbb gmp)

option(FLOWREL_CLP "Let Clp propose the solutions of linear programs; without it they are slower, and the same" ON)
if(FLOWREL_CLP)
  find_library(CLP_LIBRARY Clp REQUIRED)
  find_path(CLP_INCLUDE_DIR coin/ClpSimplex.hpp REQUIRED)
  target_include_directories(flowrel_solver SYSTEM PRIVATE ${CLP_INCLUDE_DIR})
  target_link_libraries(flowrel_solver PRIVATE Clp CoinUtils)
else()
  set_source_files_properties(traffic/clp_simplex.cpp PROPERTIES COMPILE_DEFINITIONS FLOWREL_WITHOUT_CLP)
endif()

# The sweep's row loops are written for the compiler to vectorise, which g++ does in full only at -O3.
file(GLOB kernels CONFIGURE_DEPENDS frontier/*/*_transition.cpp frontier/sweep/producer.cpp
  frontier/sweep/receiver.cpp frontier/sweep/remote_mail.cpp
  frontier/diagram/level_passes.cpp bounds/signatures.cpp bounds/thinning.cpp)
if(NOT FLOWREL_SANITIZE AND NOT CMAKE_BUILD_TYPE STREQUAL Debug)
  set_source_files_properties(${kernels} PROPERTIES COMPILE_OPTIONS $<$<NOT:$<CONFIG:Debug>>:-O3>)
endif()
