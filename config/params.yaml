# Copy this file, and pass the copy as params_file:=. docs/ros.md lists every parameter.
# The wildcards make it apply under any namespace.
/**:
  ros__parameters:
    frame_id: map
    work_radius: 1.5      # metres

/**/planner:
  ros__parameters:
    time_limit: 1.0       # seconds
    switch_margin: 0.05
    # choose: deadline:900
    # state_dir: ~/.ros/mompda

/**/sim_fleet:
  ros__parameters:
    rate_noise: 0.0
    speed_noise: 0.0
    message_loss: 0.0
    message_delay: 0.0    # seconds

/**/robot_agent:
  ros__parameters:
    driver: nav2          # for the depots that name none
    # broker: mqtts://broker.example.org:8883

# For one robot:
# /**/r1/robot_agent:
#   ros__parameters:
#     odom_origin: [2.0, 1.0, 1.57]
