option(RESONA_FUZZ "Build the fuzz_* programs with libFuzzer, ASan and UBSan (needs Clang)" OFF)

if(RESONA_FUZZ)
  if(NOT CMAKE_CXX_COMPILER_ID MATCHES Clang)
    message(FATAL_ERROR "RESONA_FUZZ needs Clang: configure a new folder with -DCMAKE_CXX_COMPILER=clang++")
  endif()
  target_compile_options(resona_options INTERFACE
    -fsanitize=fuzzer-no-link,address,undefined -fno-sanitize-recover=all -gline-tables-only -D_GLIBCXX_ASSERTIONS)
  target_link_options(resona_options INTERFACE -fsanitize=address,undefined)
endif()

# resona_fuzzer(<name> <source> <library>...): the program fuzz_<name>. Other builds only compile its source, so that
# it keeps up with the code that it calls.
function(resona_fuzzer name source)
  if(RESONA_FUZZ)
    add_executable(fuzz_${name} ${source})
    target_link_options(fuzz_${name} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${name} OBJECT ${source})
  endif()
  target_link_libraries(fuzz_${name} PRIVATE ${ARGN})
endfunction()

resona_fuzzer(parser ParserFuzzer.cpp resona_parser)
resona_fuzzer(mesh MeshFuzzer.cpp resona_msh)
resona_fuzzer(results ResultsFuzzer.cpp resona_results)
