# The runner as users meet it: processes under mpirun, signals, kills and full disks.
add_executable(toy_sweep parallel/toy_sweep.cpp)
target_compile_options(toy_sweep PRIVATE -O1)
target_link_libraries(toy_sweep PRIVATE morphorod morphorod_dependencies)

# It is preloaded ahead of the sanitizers' runtime, so it cannot use that.
add_library(cluster_faults MODULE parallel/cluster_faults.cpp)
target_compile_options(cluster_faults PRIVATE -O1 -fno-sanitize=all)
target_link_options(cluster_faults PRIVATE -fno-sanitize=all)
target_link_libraries(cluster_faults PRIVATE morphorod_dependencies ${CMAKE_DL_LIBS})

foreach(topic ranks diagram resume kill faults submit)
  add_test(NAME parallel_${topic} COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_LIST_DIR}/test_${topic}.py)
  set_tests_properties(parallel_${topic} PROPERTIES ENVIRONMENT
    "TOY_SWEEP=$<TARGET_FILE:toy_sweep>;MORPHOROD=$<TARGET_FILE:morphorod_program>;MPIEXEC=${MPIEXEC_EXECUTABLE}")
endforeach()
set_property(TEST parallel_faults APPEND PROPERTY ENVIRONMENT CLUSTER_FAULTS=$<TARGET_FILE:cluster_faults>)
