# Every workaround for the ROS wheels from PyPI. A ROS from apt or from source never gets here.
#
# Their rosidl_generator_py gives each *__rosidl_generator_py target public include directories,
# where the stock one gives none. Include this file after rosidl_generate_interfaces().

# The wheels' own targets name directories of the machine that built them, and CMake stops at those.
get_directory_property(imported IMPORTED_TARGETS)
list(FILTER imported INCLUDE REGEX "__rosidl_generator_py$")

# Ours would export NumPy's, which CMake refuses if it lies inside the checkout.
foreach(target ${imported} ${PROJECT_NAME}__rosidl_generator_py)
  set_target_properties(${target} PROPERTIES INTERFACE_INCLUDE_DIRECTORIES "")
endforeach()
