# Use with add_subdirectory, then link zeromesh::static or zeromesh::shared. Cargo builds both.
cmake_minimum_required(VERSION 3.21)
project(zeromesh C CXX)

set(ZEROMESH_PROFILE release CACHE STRING "The cargo profile: release or dev")
set(ZEROMESH_TARGET_DIR "${CMAKE_CURRENT_BINARY_DIR}/cargo" CACHE PATH "Where cargo builds")
string(REGEX REPLACE "^dev$" "debug" folder "${ZEROMESH_PROFILE}")
set(built "${ZEROMESH_TARGET_DIR}/${folder}")
set(static "${built}/${CMAKE_STATIC_LIBRARY_PREFIX}zeromesh_c${CMAKE_STATIC_LIBRARY_SUFFIX}")
set(shared "${built}/${CMAKE_SHARED_LIBRARY_PREFIX}zeromesh_c${CMAKE_SHARED_LIBRARY_SUFFIX}")

find_program(CARGO cargo REQUIRED)
add_custom_target(zeromesh_cargo
  COMMAND "${CARGO}" build --locked --profile "${ZEROMESH_PROFILE}" --target-dir "${ZEROMESH_TARGET_DIR}"
  WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
  BYPRODUCTS "${static}" "${shared}"
  USES_TERMINAL)

add_library(zeromesh::static STATIC IMPORTED GLOBAL)
add_library(zeromesh::shared SHARED IMPORTED GLOBAL)
foreach(kind static shared)
  add_dependencies(zeromesh::${kind} zeromesh_cargo)
  set_target_properties(zeromesh::${kind} PROPERTIES
    IMPORTED_LOCATION "${${kind}}"
    INTERFACE_INCLUDE_DIRECTORIES "${CMAKE_CURRENT_SOURCE_DIR}/include")
endforeach()
set_target_properties(zeromesh::shared PROPERTIES IMPORTED_NO_SONAME TRUE IMPORTED_IMPLIB "${shared}.lib")

# What Rust's standard library needs from the system.
if(WIN32)
  target_link_libraries(zeromesh::static INTERFACE ntdll userenv ws2_32)
else()
  find_package(Threads REQUIRED)
  target_link_libraries(zeromesh::static INTERFACE Threads::Threads ${CMAKE_DL_LIBS} m)
endif()

if(PROJECT_IS_TOP_LEVEL)
  set(CMAKE_C_STANDARD 99)
  set(CMAKE_C_EXTENSIONS OFF)
  set(CMAKE_CXX_STANDARD 17)
  if(NOT MSVC)
    add_compile_options(-Wall -Wextra -Werror -pedantic)
  endif()
  add_executable(describe examples/describe.c)
  add_executable(load examples/load.cpp)
  add_executable(contract tests/contract.c)
  target_link_libraries(describe zeromesh::static)
  target_link_libraries(load zeromesh::shared)
  target_link_libraries(contract zeromesh::static)
endif()
