<?xml version="1.0" encoding="UTF-8"?>
<!-- SROS 2 permissions for the root namespace. Copy the last enclave for each robot. -->
<policy version="0.2.0">
  <enclaves>
    <enclave path="/planner">
      <profiles>
        <profile ns="/" node="planner">
          <topics subscribe="ALLOW">
            <topic>tasks</topic>
            <topic>depots</topic>
            <topic>stations</topic>
            <topic>zones</topic>
            <topic>map</topic>
            <topic>*/map</topic>
            <topic>keepout_filter_mask</topic>
            <topic>*/keepout_filter_mask</topic>
            <topic>mission_map</topic>
            <topic>mission_keepout</topic>
            <topic>travel_times</topic>
            <topic>robot_status</topic>
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>tasks</topic>
            <topic>zones</topic>
            <topic>front</topic>
            <topic>plan</topic>
            <topic>*/route</topic>
            <topic>releases</topic>
            <topic>mission_status</topic>
            <topic>mission_log</topic>
            <topic>markers</topic>
            <topic>~/transition_event</topic>
            <topic>/diagnostics</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW">
            <service>select_plan</service>
            <service>set_objective</service>
            <service>order_robot</service>
            <service>pause</service>
            <service>resume</service>
            <service>abort</service>
            <service>reset</service>
            <service>~/*</service>
          </services>
          <actions execute="ALLOW">
            <action>solve</action>
          </actions>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/announcer">
      <profiles>
        <profile ns="/" node="announcer">
          <topics subscribe="ALLOW">
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>tasks</topic>
            <topic>depots</topic>
            <topic>stations</topic>
            <topic>zones</topic>
            <topic>map</topic>
            <topic>mission_map</topic>
            <topic>mission_keepout</topic>
            <topic>travel_times</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/console">
      <profiles>
        <profile ns="/" node="console">
          <topics subscribe="ALLOW">
            <topic>tasks</topic>
            <topic>depots</topic>
            <topic>stations</topic>
            <topic>zones</topic>
            <topic>map</topic>
            <topic>*/map</topic>
            <topic>mission_map</topic>
            <topic>mission_keepout</topic>
            <topic>keepout_filter_mask</topic>
            <topic>*/keepout_filter_mask</topic>
            <topic>travel_times</topic>
            <topic>robot_status</topic>
            <topic>plan</topic>
            <topic>releases</topic>
            <topic>front</topic>
            <topic>verification</topic>
            <topic>mission_status</topic>
            <topic>mission_log</topic>
            <topic>simulation_status</topic>
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>tasks</topic>
            <topic>zones</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services request="ALLOW">
            <service>select_plan</service>
            <service>set_objective</service>
            <service>order_robot</service>
            <service>pause</service>
            <service>resume</service>
            <service>abort</service>
          </services>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/sim_fleet">
      <profiles>
        <profile ns="/" node="sim_fleet">
          <topics subscribe="ALLOW">
            <topic>tasks</topic>
            <topic>depots</topic>
            <topic>stations</topic>
            <topic>zones</topic>
            <topic>map</topic>
            <topic>*/map</topic>
            <topic>mission_map</topic>
            <topic>mission_keepout</topic>
            <topic>keepout_filter_mask</topic>
            <topic>*/keepout_filter_mask</topic>
            <topic>travel_times</topic>
            <topic>plan</topic>
            <topic>*/route</topic>
            <topic>releases</topic>
            <topic>mission_status</topic>
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>tasks</topic>
            <topic>robot_status</topic>
            <topic>verification</topic>
            <topic>simulation_status</topic>
            <topic>/clock</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/sim_tasks">
      <profiles>
        <profile ns="/" node="sim_tasks">
          <topics subscribe="ALLOW">
            <topic>tasks</topic>
            <topic>depots</topic>
            <topic>stations</topic>
            <topic>zones</topic>
            <topic>plan</topic>
            <topic>robot_status</topic>
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>tasks</topic>
            <topic>verification</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
        </profile>
      </profiles>
    </enclave>
    <enclave path="/r1/robot_agent">
      <profiles>
        <profile ns="/r1" node="robot_agent">
          <topics subscribe="ALLOW">
            <topic>route</topic>
            <topic>/releases</topic>
            <topic>odom</topic>
            <topic>amcl_pose</topic>
            <topic>tf</topic>
            <topic>tf_static</topic>
            <topic>/tasks</topic>
            <topic>battery_state</topic>
            <topic>/depots</topic>
            <topic>/stations</topic>
            <topic>/zones</topic>
            <topic>/travel_times</topic>
            <topic>map</topic>
            <topic>/map</topic>
            <topic>/mission_map</topic>
            <topic>/mission_keepout</topic>
            <topic>keepout_filter_mask</topic>
            <topic>/keepout_filter_mask</topic>
            <topic>/robot_status</topic>
            <topic>/mission_status</topic>
            <topic>/clock</topic>
          </topics>
          <topics publish="ALLOW">
            <topic>cmd_vel</topic>
            <topic>/diagnostics</topic>
            <topic>/robot_status</topic>
            <topic>/tasks</topic>
            <topic>/parameter_events</topic>
            <topic>/rosout</topic>
          </topics>
          <services reply="ALLOW">
            <service>~/*</service>
          </services>
          <actions call="ALLOW">
            <action>navigate_to_pose</action>
            <action>follow_path</action>
            <action>work</action>
            <action>refill</action>
          </actions>
        </profile>
      </profiles>
    </enclave>
  </enclaves>
</policy>
