cmake_minimum_required(VERSION 3.26)
# The kernels need the extensions of GCC or clang, and on Windows GCC misaligns AVX registers. There
# the clang in the package ziglang builds them, unless CXX names another.
if(CMAKE_HOST_WIN32 AND NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  set(CMAKE_CXX_COMPILER "${Python_EXECUTABLE}" -m ziglang c++ -target x86_64-windows-gnu)
endif()
project(nx_simplex LANGUAGES CXX)

option(NXS_SANITIZE "Build with bounds checks, AddressSanitizer and UBSan" OFF)
set(NXS_GENERATED "" CACHE PATH "Another build's folder, to copy the generated C++ from")
set(NXS_PYTHON "" CACHE PATH "Another system's Python to build for, which is never run")

if(NXS_PYTHON)
  find_package(Python REQUIRED COMPONENTS Interpreter)
else()
  find_package(Python REQUIRED COMPONENTS Interpreter Development.SABIModule)
endif()
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

set(DIRECTIVES language_level=3,cdivision=True,wraparound=False,initializedcheck=False)
# No kernel is pickled or inspected, and the code for that is a tenth of a small one's build.
string(APPEND DIRECTIVES ,auto_pickle=False,binding=False)
if(NXS_SANITIZE)
  # With optimisation the instrumented build takes longer than its tests gain.
  add_compile_options(-O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
else()
  string(APPEND DIRECTIVES ,boundscheck=False)
endif()

# A module with the stable ABI, so that one build serves every later Python.
function(add_module target source)
  if(NOT NXS_PYTHON)
    python_add_library(${target} MODULE USE_SABI 3.11 WITH_SOABI ${source})
    return()
  endif()
  add_library(${target} SHARED ${source})  # zig links no bundle for macOS, and Python loads either.
  target_compile_definitions(${target} PRIVATE Py_LIMITED_API=0x030b0000)
  file(GLOB headers ${NXS_PYTHON}/include ${NXS_PYTHON}/include/python3.*)
  target_include_directories(${target} SYSTEM PRIVATE ${headers})
  if(WIN32)
    set_target_properties(${target} PROPERTIES PREFIX "" SUFFIX .pyd)
    target_link_libraries(${target} PRIVATE ${NXS_PYTHON}/libs/python3.lib)
  else()
    set_target_properties(${target} PROPERTIES PREFIX "" SUFFIX .abi3.so)
    target_link_options(${target} PRIVATE -undefined dynamic_lookup)
  endif()
endfunction()

# A source that opens with "# instruction sets: ..." is built once for each of these that it names.
# nx_simplex/_runtime/instruction_sets.py imports the best one that the processor has.
set(FLAGS_portable "")
set(FLAGS_neon -DNXS_NEON)
set(FLAGS_avx2 -DNXS_AVX2 -mavx2 -mbmi -mbmi2 -mpopcnt)
set(NXS_AVX512_FLAGS -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vpopcntdq -mavx512vbmi
    -mavx512vbmi2 CACHE STRING "What provides AVX-512; CI puts an emulation here")
set(FLAGS_avx512 ${FLAGS_avx2} -DNXS_AVX512 ${NXS_AVX512_FLAGS})
if(CMAKE_OSX_ARCHITECTURES)
  set(PROCESSOR ${CMAKE_OSX_ARCHITECTURES})
else()
  set(PROCESSOR ${CMAKE_SYSTEM_PROCESSOR})
endif()
set(BUILT_SETS portable)
if(PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND BUILT_SETS avx2 avx512)
elseif(PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(APPEND BUILT_SETS neon)
endif()

# pip makes scikit-build-core empty the top folder's CMakeFiles. Objects in a folder below outlive
# that, so installing again builds only what has changed.
add_subdirectory(_ext kernels)
