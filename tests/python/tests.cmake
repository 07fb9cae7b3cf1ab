# The Python package, `plot` and the export for ParaView. VTK's own reader opens what is exported.
foreach(interpreter python3 /usr/bin/python3)
  execute_process(COMMAND ${interpreter} -c "import h5py, matplotlib, pytest, vtkmodules"
    RESULT_VARIABLE status OUTPUT_QUIET ERROR_QUIET)
  if(status EQUAL 0)
    add_test(NAME python COMMAND ${interpreter} -B -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_LIST_DIR})
    set_tests_properties(python PROPERTIES
      ENVIRONMENT "MORPHOROD=$<TARGET_FILE:morphorod_program>;PYTHONPATH=${PROJECT_SOURCE_DIR}/src/python")
    return()
  endif()
endforeach()
message(WARNING "The tests of pictures are left out: no python3 has h5py, matplotlib, pytest and VTK")
