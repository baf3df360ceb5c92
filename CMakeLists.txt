cmake_minimum_required(VERSION 3.20)
project(nx_simplex LANGUAGES CXX)

option(NXS_SANITIZE "Build with bounds checks, AddressSanitizer and UBSan" OFF)
option(NXS_PORTABLE "Build only the kernels that run on any processor" OFF)
set(NXS_GENERATED "" CACHE PATH "Another build's folder, to copy the generated C++ from")

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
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
# that path, so the folders are linked into such a tree, and everything is built from there.
set(TREE nx_simplex/_kernels)
file(MAKE_DIRECTORY ${CMAKE_BINARY_DIR}/${TREE})
file(GLOB folders CONFIGURE_DEPENDS _ext/* generators/*)
foreach(folder ${folders})
  cmake_path(GET folder FILENAME package)
  file(CREATE_LINK ${folder} ${CMAKE_BINARY_DIR}/${TREE}/${package} SYMBOLIC)
endforeach()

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
python_add_library(_cython_support MODULE WITH_SOABI ${CMAKE_BINARY_DIR}/_cython_support.cpp)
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
  python_add_library(${target} MODULE WITH_SOABI ${CMAKE_BINARY_DIR}/${package}_${name}.cpp)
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
