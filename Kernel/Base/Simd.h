#pragma once

/// Compiles a function for several instruction sets, and lets the loader pick the widest that the processor has.
/// It picks before ThreadSanitizer has started, and would crash in its checks.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__) && !defined(__SANITIZE_THREAD__)
#define RESONA_VECTORISED __attribute__((target_clones("default", "arch=x86-64-v3"), flatten))
#else
#define RESONA_VECTORISED
#endif
