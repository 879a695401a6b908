# Twenty minutes of a night in the warehouse, for `mompda simulate`. Spills come one after another,
# and in between the scrubbers share one charger. One of them stalls for two minutes.
format: 1
name: Night shift
map: warehouse_map.yaml
robot_radius: 0.3       # metres
objective: damage
depots:
  - id: dock
    position: [2.5, 2.5]
    robots: [AGV-01, AGV-02, AGV-03, AGV-04]
    ability: 0.2        # litres a second
    speed: 0.8
    endurance: 600      # seconds; short, so that twenty minutes show it
stations:
  - {id: charger, position: [1.0, 6.0], service_time: 150, bays: 1, gives: [energy]}
tasks:
  - {id: pallet, position: [7.0, 2.2], demand: 8, growth_rate: 0}
events:
  - {at: 60, task_appears: {id: cooler, position: [17.5, 5.0], demand: 10, growth_rate: 0.05}}
  - {at: 210, task_appears: {id: valve, position: [3.0, 9.5], demand: 12, growth_rate: 0.1}}
  - {at: 230, task_appears: {id: forklift, position: [13.0, 3.0], demand: 14, growth_rate: 0}}
  - {at: 480, task_appears: {id: drum-a, position: [6.0, 6.5], demand: 6, growth_rate: 0.25}}
  - {at: 620, robot_fails: AGV-02}
  - {at: 650, task_appears: {id: drum-b, position: [14.0, 9.0], demand: 15, growth_rate: 0.1}}
  - {at: 740, robot_returns: AGV-02}
  - {at: 900, task_appears: {id: ramp, position: [15.0, 1.5], demand: 9, growth_rate: 0}}
  - {at: 1130, task_appears: {id: bay-4, position: [17.0, 10.0], demand: 12, growth_rate: 0.05}}
