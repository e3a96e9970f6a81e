# These start real processes, which talk over shared memory and the loopback interface only.
find_package(Python COMPONENTS Interpreter QUIET)
if(NOT TARGET flowrel-mpi OR NOT MPIEXEC_EXECUTABLE OR NOT Python_Interpreter_FOUND)
  return()
endif()

add_executable(mpi_messages messages.cpp)
flowrel_configure(mpi_messages)
target_link_libraries(mpi_messages PRIVATE flowrel_world)

foreach(group Results Endings)
  add_test(NAME Mpi.${group} COMMAND ${Python_EXECUTABLE} -B ${CMAKE_CURRENT_SOURCE_DIR}/test_cluster.py ${group})
  set_tests_properties(Mpi.${group} PROPERTIES LABELS mpi PROCESSORS 2 TIMEOUT 600 ENVIRONMENT
    "FLOWREL_BUILD=${PROJECT_BINARY_DIR};FLOWREL_MPIRUN=${MPIEXEC_EXECUTABLE};FLOWREL_SHARED_DIR=${FLOWREL_SHARED_DIR}")
endforeach()
