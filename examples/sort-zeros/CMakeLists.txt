# cmake -S . -B build -DCMAKE_PREFIX_PATH=WHERE_APOLY_IS_INSTALLED && cmake --build build && build/sort_zeros
cmake_minimum_required(VERSION 3.16)
project(sort_zeros LANGUAGES C)

find_package(apoly REQUIRED)
add_executable(sort_zeros sort_zeros.c)
target_link_libraries(sort_zeros PRIVATE apoly::apoly)
