find_package(fmt REQUIRED)
find_package(nlohmann_json 3.10 REQUIRED)
find_package(pugixml REQUIRED)
find_package(Boost 1.74 REQUIRED)
flowrel_import(zip zip.h)  # its CMake package fails unless its command-line tools are installed too
flowrel_import(utf8proc utf8proc.h)
flowrel_import(xlsxwriter xlsxwriter.h)
# Where GNU libiconv lies beside the other libraries, as under conda, its header hides the C library's, and CMake would
# not link the library that goes with it.
if(EXISTS "${LIBZIP_INCLUDE_DIR}/iconv.h")
  file(STRINGS "${LIBZIP_INCLUDE_DIR}/iconv.h" iconv_is_gnu REGEX "define _LIBICONV_VERSION")
  if(iconv_is_gnu)
    set(Iconv_IS_BUILT_IN FALSE)
  endif()
endif()
find_package(Iconv REQUIRED)

flowrel_library(flowrel_formats ${CMAKE_CURRENT_SOURCE_DIR})
target_link_libraries(flowrel_formats
  PUBLIC flowrel::solver
  PRIVATE fmt::fmt nlohmann_json::nlohmann_json pugixml::pugixml Iconv::Iconv Boost::headers
    flowrel_libzip flowrel_libutf8proc flowrel_libxlsxwriter)
