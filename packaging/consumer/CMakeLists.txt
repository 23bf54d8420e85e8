# A project that finds Tintype in each way that CMake offers. CI builds it against an installation.
cmake_minimum_required(VERSION 3.16)
project(consumer C CXX)

find_package(JPEG 62 REQUIRED)
add_executable(by_find_jpeg ../../examples/demo.c)
target_link_libraries(by_find_jpeg JPEG::JPEG m)

find_package(Tintype 0.1 REQUIRED)
add_executable(by_package ../../examples/dct_filter.c)
target_link_libraries(by_package Tintype::tintype)
add_executable(by_static_package ../../examples/thumbnail.cpp)
target_link_libraries(by_static_package Tintype::static)

find_package(libjpeg-turbo 3.0 REQUIRED)
foreach(name turbojpeg turbojpeg-static)
  add_executable(by_${name} ../../examples/turbojpeg.c)
  target_link_libraries(by_${name} libjpeg-turbo::${name})
endforeach()
add_executable(by_turbo_jpeg ../../examples/demo.c)
target_link_libraries(by_turbo_jpeg libjpeg-turbo::jpeg m)
