format: 1
depots:
  - {id: dock, position: [0, 0], robots: [tb1], ability: 1, speed: 1, driver: cmd_vel}
  - id: bay
    position: [5, 0]
    robots: [agv1]
    ability: 1
    speed: 1
    driver:
      name: vda5050
      manufacturer: Acme
      serial_numbers: {agv1: "0001"}
      interface_name: plant
      map_id: hall
      work_action: spray target={id}
      work_ends_task: true
      refill_action: fill
tasks: []
