cmake_minimum_required(VERSION 3.20)
project(nx_simplex LANGUAGES CXX)

option(NXS_SANITIZE "Build with bounds checks, AddressSanitizer and UBSan" OFF)

find_package(Python REQUIRED COMPONENTS Interpreter Development.Module)
set(CMAKE_CXX_STANDARD 17)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)

set(DIRECTIVES language_level=3,cdivision=True,wraparound=False,initializedcheck=False)
if(NXS_SANITIZE)
  # With optimisation the instrumented build takes longer than its tests gain.
  add_compile_options(-O0 -g1 -fsanitize=address,undefined -fno-sanitize-recover=all
                      -D_GLIBCXX_ASSERTIONS)
  add_link_options(-fsanitize=address,undefined)
else()
  string(APPEND DIRECTIVES ,boundscheck=False)
endif()

# Cython finds a .pxd by its package path, which the native folders do not have.
set(PXD_ROOT ${CMAKE_BINARY_DIR}/pxd)
file(CONFIGURE OUTPUT ${PXD_ROOT}/nx_simplex/__init__.pxd CONTENT "")
foreach(folder _ext generators)
  file(CONFIGURE OUTPUT ${PXD_ROOT}/nx_simplex/${folder}/__init__.pxd CONTENT "")
  file(GLOB declarations CONFIGURE_DEPENDS ${folder}/*.pxd)
  foreach(declaration ${declarations})
    configure_file(${declaration} ${PXD_ROOT}/nx_simplex/${folder}/ COPYONLY)
  endforeach()
endforeach()

# Cython's support for arrays would be most of every module, so it is built once for all.
set(SUPPORT ${CMAKE_BINARY_DIR}/_cython_support.cpp)
add_custom_command(
  OUTPUT ${SUPPORT}
  COMMAND Python::Interpreter -m cython --cplus --generate-shared=${SUPPORT}
  VERBATIM)
python_add_library(_cython_support MODULE WITH_SOABI ${SUPPORT})
install(TARGETS _cython_support DESTINATION nx_simplex/_ext)

# Builds `source` as nx_simplex.<folder>.<name>; further arguments are compiler flags.
function(add_kernel folder name source)
  set(generated ${CMAKE_BINARY_DIR}/${folder}_${name}.cpp)
  file(GLOB included CONFIGURE_DEPENDS _ext/*.pxd _ext/*.pxi ${folder}/*.pxd ${folder}/*.pxi)
  add_custom_command(
    OUTPUT ${generated}
    COMMAND Python::Interpreter -m cython --cplus -X ${DIRECTIVES} -I ${PXD_ROOT}
            --shared=nx_simplex._ext._cython_support
            --module-name nx_simplex.${folder}.${name} -o ${generated} ${folder}/${source}
    WORKING_DIRECTORY ${CMAKE_SOURCE_DIR}
    DEPENDS ${folder}/${source} ${included}
    VERBATIM)
  python_add_library(${folder}_${name} MODULE WITH_SOABI ${generated})
  set_target_properties(${folder}_${name} PROPERTIES OUTPUT_NAME ${name})
  target_include_directories(${folder}_${name} PRIVATE _ext ${folder})
  target_compile_options(${folder}_${name} PRIVATE ${ARGN})
  install(TARGETS ${folder}_${name} DESTINATION nx_simplex/${folder})
endfunction()

# A source that opens with "# instruction sets: ..." is built once for each that it names.
# nx_simplex/_instruction_sets.py imports the best one that the processor has.
set(FLAGS_portable "")
set(FLAGS_avx2 -mavx2 -mbmi -mbmi2 -mpopcnt)
set(FLAGS_avx512 ${FLAGS_avx2} -mavx512f -mavx512bw -mavx512dq -mavx512vl -mavx512vpopcntdq
                 -mavx512vbmi -mavx512vbmi2)
if(CMAKE_OSX_ARCHITECTURES)
  set(PROCESSOR ${CMAKE_OSX_ARCHITECTURES})
else()
  set(PROCESSOR ${CMAKE_SYSTEM_PROCESSOR})
endif()

foreach(folder _ext generators)
  file(GLOB sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_SOURCE_DIR}/${folder} ${folder}/*.pyx)
  foreach(source ${sources})
    get_filename_component(name ${source} NAME_WE)
    file(STRINGS ${folder}/${source} marker LIMIT_COUNT 1 REGEX "^# instruction sets: ")
    if(NOT marker)
      add_kernel(${folder} ${name} ${source})
      continue()
    endif()
    string(REGEX MATCHALL "portable|avx2|avx512" instruction_sets "${marker}")
    foreach(set ${instruction_sets})
      if(set STREQUAL "portable" OR PROCESSOR MATCHES "^(x86_64|AMD64|amd64)$")
        add_kernel(${folder} ${name}_${set} ${source} ${FLAGS_${set}})
      endif()
    endforeach()
  endforeach()
endforeach()
