format: 1
depots:
  - id: dock
    position: [0, 0]
    robots: [AGV-01, {name: AGV-02, namespace: mir_17}]
    ability: 1
    speed: 1
tasks: [{id: spill, position: [4, 1], demand: 10, growth_rate: 1.2}]
