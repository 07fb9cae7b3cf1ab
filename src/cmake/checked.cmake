# The build type Checked, in which a stray index, a use of freed memory or undefined behaviour stops the program.
# Eigen's assertions are on because NDEBUG is not defined.
string(JOIN " " CMAKE_CXX_FLAGS_CHECKED
  -O1 -g1 -fno-omit-frame-pointer
  -D_GLIBCXX_ASSERTIONS -DEIGEN_INITIALIZE_MATRICES_BY_NAN
  -fsanitize=address,undefined,float-cast-overflow -fno-sanitize-recover=all
  -Wno-maybe-uninitialized)  # the sanitizers' own code provokes this warning

# The rod's kernels are made of small temporaries, and run some thirty times slower if those cannot stay in registers.
# So they keep the assertions and the checks of the heap, and go without those of the stack and without UBSan.
# Their helpers are inlined before those checks go in, which is four times faster again.
set(checked_kernel_options -O2 -fno-sanitize=undefined,float-cast-overflow -fno-sanitize-address-use-after-scope
  $<$<CXX_COMPILER_ID:GNU>:--param=asan-stack=0> $<$<CXX_COMPILER_ID:GNU>:--param=early-inlining-insns=200>)

# A status that no test expects of the program, whose own failures end with 1.
set(sanitizer_status 99)
# Open MPI leaks from plugins that are unloaded before they could be named in a suppression.
# A test may preload a library, which then comes before the sanitizer's.
set(checked_test_environment
  ASAN_OPTIONS=exitcode=${sanitizer_status}:detect_leaks=0:verify_asan_link_order=0
  UBSAN_OPTIONS=exitcode=${sanitizer_status}:print_stacktrace=1)
