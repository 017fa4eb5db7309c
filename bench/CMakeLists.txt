# NAME.c is the program bench_NAME. The target `bench` builds them all, and bench/run runs them.
file(GLOB programs CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.c)
add_custom_target(bench DEPENDS apoly)
foreach(source ${programs})
  string(REGEX REPLACE "(.+)\\.c" "bench_\\1" name ${source})
  add_executable(${name} EXCLUDE_FROM_ALL ${source})
  target_link_libraries(${name} PRIVATE apoly_core)
  add_dependencies(bench ${name})
endforeach()
