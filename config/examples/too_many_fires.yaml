# Twelve fires after a dry thunderstorm, and six drones that cannot put them all out. A weight says
# how much more a fire matters than one in open scrub.
format: 1
name: Too many fires
objective: damage
horizon: 2400           # seconds, until the ground crews come
depots:
  - {id: base, position: [0, 0], robots: 6, ability: 2.5, speed: 15, capacity: 100}
stations:
  - {id: reservoir, position: [450, 300], service_time: 20, gives: [payload]}
tasks:
  - {id: clinic, position: [820, -380], demand: 260, growth_rate: 0.45, weight: 40}
  - {id: village, position: [1250, -150], demand: 380, growth_rate: 0.5, weight: 20}
  - {id: substation, position: [-520, 640], demand: 150, growth_rate: 0.3, weight: 12}
  - {id: farm, position: [1300, 720], demand: 210, growth_rate: 0.35, weight: 5}
  - {id: orchard, position: [250, 1150], demand: 120, growth_rate: 0.25, weight: 3}
  - {id: roadside, position: [-250, -480], demand: 60, growth_rate: 0.3}
  - {id: quarry, position: [780, 980], demand: 90, growth_rate: 0.2}
  - {id: heath, position: [1900, 250], demand: 240, growth_rate: 0.55}
  - {id: west-ridge, position: [-1750, 300], demand: 420, growth_rate: 0.9}
  - {id: pine-slope, position: [-1150, 1650], demand: 500, growth_rate: 1.1}
  - {id: high-moor, position: [600, 2300], demand: 350, growth_rate: 0.7}
  - {id: canyon, position: [-1400, -1250], demand: 1500, growth_rate: 3.5}
