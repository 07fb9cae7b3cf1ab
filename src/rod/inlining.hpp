#pragma once

// Marks a kernel whose calls are all inlined, so that the arithmetic on known zeros drops out.
// With the sanitizers' checks in them, functions of that size would take many minutes to compile.
#ifdef __SANITIZE_ADDRESS__
#define MORPHOROD_INLINE_CALLS
#else
#define MORPHOROD_INLINE_CALLS [[gnu::flatten]]
#endif

// The same for one that is too long to be copied into its callers.
#define MORPHOROD_KERNEL MORPHOROD_INLINE_CALLS [[gnu::noinline]]
