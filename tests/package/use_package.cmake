# Gets the project in the folder WORK by the WAY given, and checks what a user of it sees.

function(run)
  execute_process(COMMAND ${ARGN} WORKING_DIRECTORY ${WORK}/empty RESULT_VARIABLE status
    OUTPUT_VARIABLE output ERROR_VARIABLE errors)
  if(NOT status EQUAL 0)
    message(FATAL_ERROR "${ARGN}\nended with ${status}:\n${output}${errors}")
  endif()
  set(output "${output}" PARENT_SCOPE)
endfunction()

function(check_consumer)
  run(${CMAKE_COMMAND} -S ${CMAKE_CURRENT_LIST_DIR}/consumer -B ${WORK}/consumer -G ${GENERATOR}
    -DCMAKE_CXX_COMPILER=${COMPILER} ${ARGN})
  run(${CMAKE_COMMAND} --build ${WORK}/consumer --parallel 2)
  run(${WORK}/consumer/consumer)
  if(NOT output STREQUAL "0.81018\n")
    message(FATAL_ERROR "the consumer printed '${output}', not 0.81018")
  endif()
endfunction()

file(REMOVE_RECURSE ${WORK})
file(MAKE_DIRECTORY ${WORK}/empty)

if(WAY STREQUAL find_package)
  run(${CMAKE_COMMAND} --install ${BUILD} --component library --prefix ${WORK}/prefix)
  check_consumer(-DCMAKE_PREFIX_PATH=${WORK}/prefix)
elseif(WAY STREQUAL fetch_content)
  # A repository of the files as they are now, so that neither a commit nor a checkout is needed.
  file(COPY ${SOURCE}/CMakeLists.txt ${SOURCE}/cmake ${SOURCE}/grammar ${SOURCE}/interpreter ${SOURCE}/stdlib
    DESTINATION ${WORK}/repository)
  # Inside a git hook these would point at the project's own repository.
  foreach(variable GIT_DIR GIT_INDEX_FILE GIT_WORK_TREE)
    unset(ENV{${variable}})
  endforeach()
  set(git ${GIT} -C ${WORK}/repository -c user.name=test -c user.email=test@example.invalid -c commit.gpgsign=false)
  run(${git} init --initial-branch=main)
  run(${git} add --all)
  run(${git} commit --no-verify --message snapshot)
  # The solver must not need what only the program and the tests do.
  foreach(package CLI11 GTest nlohmann_json pegtl pugixml)
    list(APPEND without -DCMAKE_DISABLE_FIND_PACKAGE_${package}=ON)
  endforeach()
  check_consumer(-DFLOWREL_GIT_URL=file://${WORK}/repository -DCMAKE_UNITY_BUILD=ON ${without})
else()
  run(${CMAKE_COMMAND} --install ${BUILD} --component program --prefix ${WORK}/prefix)
  foreach(file man/man1/flowrel.1 bash-completion/completions/flowrel doc/flowrel/docs/formats.md)
    if(NOT EXISTS ${WORK}/prefix/share/${file})
      message(FATAL_ERROR "share/${file} is not installed")
    endif()
  endforeach()
  run(${WORK}/prefix/bin/flowrel ${WORK}/prefix/share/flowrel/examples/water/supply.sfn)
endif()
file(REMOVE_RECURSE ${WORK})
