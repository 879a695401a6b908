# Six fires, and drones that carry half a minute of water and seven minutes of charge. They
# scoop from the lake, and recharge on a pad that has room for three.
format: 1
name: Water drones
depots:
  - id: base
    position: [0, 0]
    robots: 10
    ability: 2          # square metres put out per second
    speed: 14
    capacity: 60        # square metres put out by one load
    endurance: 420      # seconds
    returns: true
stations:
  - {id: lake, position: [750, 450], service_time: 20, gives: [payload]}
  - {id: pad, position: [-60, -90], service_time: 120, bays: 3}
tasks:
  - {id: sawmill, position: [620, -340], demand: 220, growth_rate: 0.6, deadline: 420}
  - {id: campsite, position: [-480, 520], demand: 90, growth_rate: 0.2}
  - {id: north-slope, position: [350, 1350], demand: 320, growth_rate: 0.3}
  - {id: lookout, position: [1150, 1100], demand: 140, growth_rate: 0.15}
  - {id: pine-gully, position: [1500, 380], demand: 260, growth_rate: 0.3}
  - {id: creek, position: [-350, -780], demand: 50, growth_rate: 0.1}
