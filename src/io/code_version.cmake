# Gives the library io::code_version(): the project's version and, in a checkout, the git revision.
# Every build runs this file as a script, which rewrites one tiny source only when the revision has changed.
if(NOT CMAKE_SCRIPT_MODE_FILE)
  set(version_source ${CMAKE_CURRENT_BINARY_DIR}/code_version.cpp)
  add_custom_target(morphorod_code_version
    COMMAND ${CMAKE_COMMAND} -DVERSION=${PROJECT_VERSION} -DCHECKOUT=${PROJECT_SOURCE_DIR}
            -DOUTPUT=${version_source} -P ${CMAKE_CURRENT_LIST_FILE}
    BYPRODUCTS ${version_source} VERBATIM)
  target_sources(morphorod PRIVATE ${version_source})
  add_dependencies(morphorod morphorod_code_version)
  return()
endif()

if(EXISTS ${CHECKOUT}/.git)
  execute_process(COMMAND git -C ${CHECKOUT} describe --always --dirty --exclude=*
    OUTPUT_VARIABLE revision OUTPUT_STRIP_TRAILING_WHITESPACE ERROR_QUIET)
endif()
if(revision)
  string(APPEND VERSION "+${revision}")
endif()
file(CONFIGURE OUTPUT ${OUTPUT}
  CONTENT "namespace morphorod::io {\nconst char* code_version() { return \"${VERSION}\"; }\n}\n")
