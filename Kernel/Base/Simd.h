#pragma once

/// Compiles a function for several instruction sets, and lets the loader pick the widest that the processor has.
#if defined(__x86_64__) && defined(__GNUC__) && !defined(__clang__)
#define RESONA_VECTORISED __attribute__((target_clones("default", "arch=x86-64-v3"), flatten))
#else
#define RESONA_VECTORISED
#endif
