# Use with add_subdirectory, then link zeromesh::static or zeromesh::shared. Cargo builds both.
cmake_minimum_required(VERSION 3.21)
project(zeromesh C)

set(ZEROMESH_PROFILE release CACHE STRING "The cargo profile: release or dev")
set(ZEROMESH_TARGET "" CACHE STRING "Rust's name for the target, if it is not this machine's own")
set(ZEROMESH_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
find_program(CARGO cargo REQUIRED)

if(MINGW AND NOT ZEROMESH_TARGET AND CMAKE_SIZEOF_VOID_P EQUAL 8)
  set(ZEROMESH_TARGET x86_64-pc-windows-gnu)
elseif(CMAKE_CROSSCOMPILING AND NOT ZEROMESH_TARGET)
  message(FATAL_ERROR "Set ZEROMESH_TARGET, as in -DZEROMESH_TARGET=aarch64-unknown-linux-gnu")
endif()
string(REGEX REPLACE "^dev$" "debug" folder "${ZEROMESH_PROFILE}")
set(built "${ZEROMESH_TARGET_DIR}/${folder}")
set(options "")
set(environment "")
if(ZEROMESH_TARGET)
  set(built "${ZEROMESH_TARGET_DIR}/${ZEROMESH_TARGET}/${folder}")
  set(options --target "${ZEROMESH_TARGET}")
  if(NOT MSVC)
    string(MAKE_C_IDENTIFIER "${ZEROMESH_TARGET}" name)
    string(TOUPPER "${name}" name)
    set(environment "CARGO_TARGET_${name}_LINKER=${CMAKE_C_COMPILER}")
  endif()
endif()

# Rust gives a DLL no prefix, even where the compiler would.
set(static "${built}/${CMAKE_STATIC_LIBRARY_PREFIX}zeromesh_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
if(WIN32)
  set(shared "${built}/zeromesh_c.dll")
  set(import "${built}/${CMAKE_STATIC_LIBRARY_PREFIX}zeromesh_c.dll${CMAKE_STATIC_LIBRARY_SUFFIX}")
else()
  set(shared "${built}/libzeromesh_c${CMAKE_SHARED_LIBRARY_SUFFIX}")
  set(import "")
endif()

add_custom_target(zeromesh_cargo
  COMMAND "${CMAKE_COMMAND}" -E env ${environment} "${CARGO}" build --locked ${options}
    --profile "${ZEROMESH_PROFILE}" --target-dir "${ZEROMESH_TARGET_DIR}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${static}" "${shared}" ${import}
  USES_TERMINAL)

add_library(zeromesh::static STATIC IMPORTED GLOBAL)
add_library(zeromesh::shared SHARED IMPORTED GLOBAL)
foreach(kind static shared)
  add_dependencies(zeromesh::${kind} zeromesh_cargo)
  set_target_properties(zeromesh::${kind} PROPERTIES
    IMPORTED_LOCATION "${${kind}}"
    INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
endforeach()
set_target_properties(zeromesh::shared PROPERTIES IMPORTED_NO_SONAME TRUE IMPORTED_IMPLIB "${import}")

# What Rust's standard library needs from the system.
if(WIN32)
  target_link_libraries(zeromesh::static INTERFACE ntdll userenv ws2_32 dbghelp)
else()
  find_package(Threads REQUIRED)
  target_link_libraries(zeromesh::static INTERFACE Threads::Threads ${CMAKE_DL_LIBS} m)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_C_STANDARD 99)
  set(CMAKE_C_EXTENSIONS OFF)
  if(NOT MSVC)
    add_compile_options(-Wall -Wextra -Werror -pedantic)
  endif()
  add_executable(describe examples/describe.c)
  add_executable(contract tests/contract.c)
  target_link_libraries(describe zeromesh::static)
  target_link_libraries(contract zeromesh::static)
  add_executable(draw examples/draw.c)
  target_link_libraries(draw zeromesh::shared)
  add_executable(answers tests/answers.c)
  target_link_libraries(answers zeromesh::shared)
  add_executable(contract_shared tests/contract.c)
  target_link_libraries(contract_shared zeromesh::shared $<$<BOOL:${UNIX}>:m>)
  if(NOT CMAKE_CROSSCOMPILING)
    enable_language(CXX)
    set(CMAKE_CXX_STANDARD 17)
    add_executable(load examples/load.cpp)
    target_link_libraries(load zeromesh::shared)
  endif()
endif()
