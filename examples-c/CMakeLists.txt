# cmake -S examples-c -B build -DCMAKE_PREFIX_PATH=<where kplex is installed> && cmake --build build
cmake_minimum_required(VERSION 3.13)
project(kplex_examples C CXX)

find_package(kplex 1.0 REQUIRED)

add_executable(groups groups.cpp)
target_compile_features(groups PRIVATE cxx_std_17)
target_link_libraries(groups PRIVATE kplex::kplex)

# This one needs no libkplex.so when it runs.
add_executable(callback callback.c)
target_link_libraries(callback PRIVATE kplex::static)
