# libFuzzer targets, for the preset `fuzz`. The target run_fuzz_NAME fuzzes one of them, starting from our own files,
# and run_fuzzers each in turn.
option(FLOWREL_FUZZ "Build the fuzzers; needs clang" OFF)
set(FLOWREL_FUZZ_SECONDS 300 CACHE STRING "How long each run_fuzz_ target runs")
if(NOT FLOWREL_FUZZ)
  return()
endif()

add_custom_target(run_fuzzers)

# flowrel_fuzzer(NAME SOURCE SEEDS FOLDER... LIBRARIES TARGET...): the libraries are those whose coverage guides it.
function(flowrel_fuzzer name source)
  cmake_parse_arguments(PARSE_ARGV 2 fuzzer "" "" "SEEDS;LIBRARIES")
  add_executable(fuzz_${name} EXCLUDE_FROM_ALL ${source})
  flowrel_configure(fuzz_${name})
  target_compile_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  target_link_libraries(fuzz_${name} PRIVATE ${fuzzer_LIBRARIES})
  foreach(library ${fuzzer_LIBRARIES})
    target_compile_options(${library} PRIVATE -fsanitize=fuzzer-no-link)
  endforeach()
  add_custom_target(run_fuzz_${name}
    COMMAND ${CMAKE_COMMAND} -E make_directory corpus_${name}
    COMMAND fuzz_${name} -max_total_time=${FLOWREL_FUZZ_SECONDS} -max_len=4096 -timeout=20 corpus_${name} ${fuzzer_SEEDS}
    USES_TERMINAL)
  add_dependencies(run_fuzzers run_fuzz_${name})
endfunction()

foreach(format GraphMl Gml Dot Dimacs Tntp Json Pajek MatrixMarket Matlab Epanet Sndlib Table EdgeList Matrix Any)
  string(TOLOWER ${format} name)
  flowrel_fuzzer(${name} reader_fuzzer.cpp SEEDS ${PROJECT_SOURCE_DIR}/tests/formats/fixtures LIBRARIES flowrel_formats)
  if(NOT format STREQUAL Any)
    target_compile_definitions(fuzz_${name} PRIVATE FLOWREL_FUZZED_FORMAT=k${format})
  endif()
endforeach()

flowrel_fuzzer(workbook reader_fuzzer.cpp SEEDS ${PROJECT_SOURCE_DIR}/tests/formats/fixtures LIBRARIES flowrel_formats)
target_compile_definitions(fuzz_workbook PRIVATE FLOWREL_FUZZED_WORKBOOK)
target_link_libraries(fuzz_workbook PRIVATE flowrel_libzip)

flowrel_fuzzer(language language_fuzzer.cpp SEEDS ${PROJECT_SOURCE_DIR}/tests/language ${PROJECT_SOURCE_DIR}/examples
  LIBRARIES flowrel_builtins flowrel_output flowrel_eval flowrel_grammar)
