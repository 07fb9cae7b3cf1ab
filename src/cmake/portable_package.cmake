# CPack reads this before it makes a package.
if(CPACK_MORPHOROD_NATIVE)
  message(FATAL_ERROR "A package must run on any processor: configure with -DMORPHOROD_NATIVE=OFF.")
endif()
