# A few of the rods that the full validation draws. No time is asserted.
add_test(NAME random_rods
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_LIST_DIR}/random_rods --program $<TARGET_FILE:morphorod_program>
          --seeds 1:5 --slow-rods 2 --jobs 1 --time-limit 0)
add_test(NAME random_variants
  COMMAND Python3::Interpreter -B ${CMAKE_CURRENT_LIST_DIR}/random_rods --program $<TARGET_FILE:morphorod_program>
          --seeds 2:3,21210 --checks variant --jobs 1 --time-limit 0)
