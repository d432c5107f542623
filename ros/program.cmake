# Installs the program beside the messages: its compiled code, executables, launch files and parameter files.

find_program(NODE_EXECUTABLE node)
if(NOT NODE_EXECUTABLE)
  message(FATAL_ERROR "rondo_planner needs Node.js 20.20.2 or later, with npm, on the PATH.")
endif()
execute_process(COMMAND "${NODE_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/scripts/require-node.js"
  RESULT_VARIABLE node_status ERROR_VARIABLE node_problem)
if(NOT node_status EQUAL 0)
  # Otherwise the next build would remember this Node.js, and not look for the new one.
  unset(NODE_EXECUTABLE CACHE)
  message(FATAL_ERROR "${node_problem}")
endif()

set(staging "${CMAKE_CURRENT_BINARY_DIR}/staging")
set(program lib/node_modules/rondo-planner)
add_custom_target(${PROJECT_NAME}_program ALL
  COMMAND "${NODE_EXECUTABLE}" "${CMAKE_CURRENT_SOURCE_DIR}/scripts/stage.js" "${staging}"
  VERBATIM)
# The command finds its subcommands by listing a folder, so no file of an earlier version may stay behind.
install(CODE "
  set(target \"\$ENV{DESTDIR}\${CMAKE_INSTALL_PREFIX}/${program}\")
  file(REMOVE_RECURSE \"\${target}\")
  file(COPY \"${staging}/package/\" DESTINATION \"\${target}\")")
install(DIRECTORY config launch DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

# An executable of this name, in this folder of the prefix, that runs the given subcommand of rondo.
function(install_wrapper name folder subcommand)
  file(RELATIVE_PATH main "/${folder}" "/${program}/dist/cli/main.js")
  configure_file(ros/wrapper.sh.in "wrappers/${folder}/${name}" @ONLY)
  install(PROGRAMS "${CMAKE_CURRENT_BINARY_DIR}/wrappers/${folder}/${name}" DESTINATION ${folder})
endfunction()

install_wrapper(mission_planner lib/${PROJECT_NAME} node)
install_wrapper(simulated_robot lib/${PROJECT_NAME} robot)
install_wrapper(simulated_battery lib/${PROJECT_NAME} battery)
install_wrapper(mission_driver lib/${PROJECT_NAME} drive)
install_wrapper(mission_navigator lib/${PROJECT_NAME} nav2)
install_wrapper(mission_localiser lib/${PROJECT_NAME} localise)
install_wrapper(rondo lib/${PROJECT_NAME} "")
install_wrapper(rondo bin "")
