# Translates and builds every kernel, those of generators/ too.

# Each folder of kernels becomes the package nx_simplex._kernels.<folder>. Cython finds a .pxd by
# that path, so the folders are copied into such a tree, and everything is built from there.
set(TREE nx_simplex/_kernels)
set(ROOT ${PROJECT_SOURCE_DIR})
file(GLOB parts CONFIGURE_DEPENDS RELATIVE ${ROOT} ${ROOT}/_ext/*/* ${ROOT}/generators/*/*)
foreach(part ${parts})
  string(REGEX REPLACE "^(_ext|generators)" ${TREE} copy ${part})
  configure_file(${ROOT}/${part} ${copy} COPYONLY)
  if(copy MATCHES "\\.px[di]$")
    list(APPEND declarations ${CMAKE_CURRENT_BINARY_DIR}/${copy})
  elseif(copy MATCHES "\\.pyx$")
    list(APPEND sources ${CMAKE_CURRENT_BINARY_DIR}/${copy})
  endif()
endforeach()

# Modules of two releases of Cython cannot share its support code, so a new one translates them all.
if(NOT NXS_GENERATED)
  execute_process(COMMAND ${Python_EXECUTABLE} -m cython --version OUTPUT_VARIABLE release)
  file(CONFIGURE OUTPUT cython-release CONTENT "${release}")
endif()

# Makes the C++ file `generated`; further arguments are Cython's, then those of the custom command.
function(run_cython generated)
  if(NXS_GENERATED)
    configure_file(${NXS_GENERATED}/kernels/${generated} ${generated} COPYONLY)
  else()
    add_custom_command(
      OUTPUT ${generated} COMMAND Python::Interpreter -m cython --cplus ${ARGN}
      DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/cython-release VERBATIM)
  endif()
endfunction()

# Cython's support for arrays would be most of every module, so it is built once for all.
run_cython(_cython_support.cpp --generate-shared=_cython_support.cpp)
add_module(_cython_support ${CMAKE_CURRENT_BINARY_DIR}/_cython_support.cpp)
install(TARGETS _cython_support DESTINATION nx_simplex/_kernels)

# Translates `source` into ${package}_${name}.cpp. Cython's own list of dependencies would name
# files of pip's temporary environment, so every .pxd counts as one.
function(translate source package name)
  set(generated ${package}_${name}.cpp)
  run_cython(${generated}
    -X ${DIRECTIVES} -I . --shared=nx_simplex._kernels._cython_support
    --module-name nx_simplex._kernels.${package}.${name} -o ${generated}
    ${TREE}/${package}/${name}.pyx
    DEPENDS ${source} ${declarations})
  # The builds of one source wait for this, so that they do not each translate it.
  add_custom_target(translate_${package}_${name} DEPENDS ${CMAKE_CURRENT_BINARY_DIR}/${generated})
endfunction()

# Builds the kernel `name` as `module`; further arguments are compiler flags.
function(add_kernel package name module)
  set(target ${package}_${module})
  add_module(${target} ${CMAKE_CURRENT_BINARY_DIR}/${package}_${name}.cpp)
  add_dependencies(${target} translate_${package}_${name})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME ${module})
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/${TREE})
  target_compile_options(${target} PRIVATE -DPyInit_${name}=PyInit_${module} ${ARGN})
  install(TARGETS ${target} DESTINATION nx_simplex/_kernels/${package})
endfunction()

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
