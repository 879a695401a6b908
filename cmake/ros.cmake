# The ROS package: interfaces, Python modules, executables, launch files and tests.

find_package(ament_cmake REQUIRED)
if(ament_cmake_VERSION VERSION_LESS 2.5)  # Humble has 1.3, and Iron 2.0
  message(FATAL_ERROR "mompda_planner needs ROS 2 Jazzy or later, and this ROS is older.")
endif()
find_package(rosidl_default_generators REQUIRED)
find_package(action_msgs REQUIRED)
find_package(geometry_msgs REQUIRED)
find_package(std_msgs REQUIRED)
file(GLOB interfaces CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}"
  msg/*.msg srv/*.srv action/*.action)
rosidl_generate_interfaces(${PROJECT_NAME} ${interfaces} DEPENDENCIES geometry_msgs std_msgs)
# CMAKE_UNITY_BUILD shortens the first build much, but the files of these do not compile as one.
foreach(library generator_c typesupport_introspection_cpp)
  if(TARGET ${PROJECT_NAME}__rosidl_${library})
    set_target_properties(${PROJECT_NAME}__rosidl_${library} PROPERTIES UNITY_BUILD OFF)
  endif()
endforeach()
file(GLOB wheels "${ament_cmake_DIR}/../../../lib/python3*/site-packages/ros_wheels_bootstrapper")
if(wheels)
  include(cmake/ros_wheels.cmake)
endif()

# rosidl installs a Python package of our name. Ours joins it, and lends it an __init__.py.
set(package_dir "${PYTHON_INSTALL_DIR}/${PROJECT_NAME}")
configure_file(${PROJECT_NAME}/__init__.py rosidl_generator_py/${PROJECT_NAME}/__init__.py COPYONLY)
file(GLOB_RECURSE modules CONFIGURE_DEPENDS RELATIVE "${PROJECT_SOURCE_DIR}/${PROJECT_NAME}"
  ${PROJECT_NAME}/*.py ${PROJECT_NAME}/*.pyi ${PROJECT_NAME}/*.typed
  ${PROJECT_NAME}/*.html ${PROJECT_NAME}/*.css ${PROJECT_NAME}/*.js)
list(REMOVE_ITEM modules __init__.py)
foreach(module ${modules})
  get_filename_component(folder "${package_dir}/${module}" DIRECTORY)
  install(FILES ${PROJECT_NAME}/${module} DESTINATION "${folder}")
endforeach()
install(TARGETS _kernel DESTINATION "${package_dir}")

foreach(name planner sim_fleet announcer robot_agent sim_tasks console mompda)
  if(name STREQUAL "mompda")
    set(command "cli")
  else()
    set(command "nodes ${name}")
  endif()
  configure_file(cmake/executable.in executables/${name} @ONLY
    FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE WORLD_READ WORLD_EXECUTE)
  install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/${name}" DESTINATION lib/${PROJECT_NAME})
endforeach()
install(PROGRAMS "${PROJECT_BINARY_DIR}/executables/mompda" DESTINATION bin)
install(DIRECTORY launch config DESTINATION share/${PROJECT_NAME} PATTERN __pycache__ EXCLUDE)

if(BUILD_TESTING)
  find_package(ament_cmake_pytest REQUIRED)
  file(GLOB suites CONFIGURE_DEPENDS test/launch_files/test_*.py config/examples/test_*.py)
  foreach(suite ${suites})
    get_filename_component(name "${suite}" NAME_WE)
    ament_add_pytest_test(${name} "${suite}" TIMEOUT 180)
  endforeach()
  foreach(name agent cli console formats mission model nodes replay report search simulation tracking)
    ament_add_pytest_test(test_${name} test/${name} TIMEOUT 600)
  endforeach()
endif()

ament_export_dependencies(rosidl_default_runtime)
ament_package()
