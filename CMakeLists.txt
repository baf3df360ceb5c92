cmake_minimum_required(VERSION 3.26)
# The kernels need the extensions of GCC or clang, and on Windows GCC misaligns AVX registers. There
# the clang in the package ziglang builds them, unless CXX names another.
if(CMAKE_HOST_WIN32 AND NOT CMAKE_CXX_COMPILER AND NOT DEFINED ENV{CXX})
  set(CMAKE_CXX_COMPILER "${Python_EXECUTABLE}" -m ziglang c++ -target x86_64-windows-gnu)
endif()
project(nx_simplex LANGUAGES CXX)

option(NXS_SANITIZE "Build with bounds checks, AddressSanitizer and UBSan" OFF)
option(NXS_PORTABLE "Build only the kernels that run on any processor" OFF)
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

# Each folder of kernels becomes the package nx_simplex._kernels.<folder>. Cython finds a .pxd by
# that path, so the folders are copied into such a tree, and everything is built from there.
set(TREE nx_simplex/_kernels)
file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR} _ext/*/* generators/*/*)
foreach(part ${parts})
  string(REGEX REPLACE "^(_ext|generators)" ${TREE} copy ${part})
  configure_file(${part} ${copy} COPYONLY)
endforeach()

# A module with the stable ABI, so that one build serves every later Python.
function(add_module target source)
  if(NOT NXS_PYTHON)
    python_add_library(${target} MODULE USE_SABI 3.11 WITH_SOABI ${source})
    return()
  endif()
  add_library(${target} MODULE ${source})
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

# Makes the C++ file `generated`; further arguments are Cython's, then those of the custom command.
function(run_cython generated)
  if(NXS_GENERATED)
    configure_file(${NXS_GENERATED}/${generated} ${generated} COPYONLY)
  else()
    add_custom_command(
      OUTPUT ${generated} COMMAND Python::Interpreter -m cython --cplus ${ARGN} VERBATIM)
  endif()
endfunction()

# Cython's support for arrays would be most of every module, so it is built once for all.
run_cython(_cython_support.cpp --generate-shared=_cython_support.cpp)
add_module(_cython_support ${CMAKE_BINARY_DIR}/_cython_support.cpp)
install(TARGETS _cython_support DESTINATION nx_simplex/_kernels)

# Translates `source` into ${package}_${name}.cpp.
function(translate source package name)
  set(generated ${package}_${name}.cpp)
  run_cython(${generated}
    --depfile -X ${DIRECTIVES} -I . --shared=nx_simplex._kernels._cython_support
    --module-name nx_simplex._kernels.${package}.${name} -o ${generated}
    ${TREE}/${package}/${name}.pyx
    DEPENDS ${source} DEPFILE ${generated}.dep)
  # The builds of one source wait for this, so that they do not each translate it.
  add_custom_target(translate_${package}_${name} DEPENDS ${CMAKE_BINARY_DIR}/${generated})
endfunction()

# Builds the kernel `name` as `module`; further arguments are compiler flags.
function(add_kernel package name module)
  set(target ${package}_${module})
  add_module(${target} ${CMAKE_BINARY_DIR}/${package}_${name}.cpp)
  add_dependencies(${target} translate_${package}_${name})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${module})
  # A relative path lets a compiler cache serve any build folder.
  target_compile_options(${target} PRIVATE -I${TREE} -DPyInit_${name}=PyInit_${module} ${ARGN})
  install(TARGETS ${target} DESTINATION nx_simplex/_kernels/${package})
endfunction()

# A source that opens with "# instruction sets: ..." is built once for each that it names.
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
if(NOT NXS_PORTABLE AND PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
  list(APPEND BUILT_SETS avx2 avx512)
elseif(NOT NXS_PORTABLE AND PROCESSOR MATCHES "^(aarch64|arm64)$")
  list(APPEND BUILT_SETS neon)
endif()

file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR} _ext/*/*.pyx generators/*/*.pyx)
foreach(source ${sources})
  cmake_path(GET source STEM name)
  cmake_path(GET source PARENT_PATH folder)
  cmake_path(GET folder FILENAME package)
  translate(${source} ${package} ${name})
  file(STRINGS ${source} marker LIMIT_COUNT 1 REGEX "^# instruction sets: ")
  if(NOT marker)
    add_kernel(${package} ${name} ${name})
    continue()
  endif()
  foreach(set ${BUILT_SETS})
    if(marker MATCHES " ${set}( |$)")
      add_kernel(${package} ${name} ${name}_${set} ${FLAGS_${set}})
    endif()
  endforeach()
endforeach()

if(TARGET count_enumeration_avx2 AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
  # GCC would put off the additions of long sums, and then run out of AVX2's 16 registers.
  target_compile_options(count_enumeration_avx2 PRIVATE -fno-tree-reassoc)
endif()
