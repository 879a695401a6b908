format: 1
name: Stored, with limits
depots:
  - {id: base, position: [0, 0], robots: 1, ability: 2, speed: 1, capacity: 8, endurance: 100, energy: 90, returns: true, skills: [foam]}
stations:
  - {id: pad, position: [15, 0], service_time: 2, bays: 1}
tasks:
  - {id: mill, position: [10, 0], demand: 14, growth_rate: 0, deadline: 60, needs: [foam]}
