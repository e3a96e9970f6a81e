# The modules in FOLDER become one array of raw string literals, in generated/modules.inc, so that the program needs no
# files beside it.
function(flowrel_embed_modules folder)
  file(GLOB modules CONFIGURE_DEPENDS ${folder}/*.sfn)
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${modules})
  set(embedded_modules "")
  foreach(module ${modules})
    get_filename_component(name ${module} NAME)
    file(READ ${module} text)
    string(APPEND embedded_modules "EmbeddedModule{\"${name}\", R\"sfn(${text})sfn\"},\n")
  endforeach()
  file(CONFIGURE OUTPUT generated/modules.inc CONTENT "@embedded_modules@" @ONLY)
endfunction()
