// Holds virtual vehicles of vda-5050-lib. Each line of input is a command, and gets a line in answer.
// It watches the vehicles from inside, so it knows where they are while no broker does.

const readline = require("readline");
const { AgvController, VirtualAgvAdapter } = require("vda-5050-lib");

const vehicles = new Map();
const trails = [];

class WatchedVehicle extends AgvController {
  onStateChanged({ agvPosition }) {
    if (agvPosition && this.place) {
      this.odometer += Math.hypot(agvPosition.x - this.place[0], agvPosition.y - this.place[1]);
      this.place = [agvPosition.x, agvPosition.y];
      trails.push([...vehicles.values()].map((vehicle) => vehicle.place));
    }
  }
}

const commands = {
  async start({ serial, transport, controller, adapter }) {
    const vehicle = new WatchedVehicle(
      { manufacturer: "Acme", serialNumber: serial },
      { interfaceName: "uagv", vdaVersion: "2.0.0", transport },
      { agvAdapterType: VirtualAgvAdapter, ...controller },
      adapter,
    );
    vehicle.odometer = 0;
    vehicle.place = [adapter.initialPosition.x, adapter.initialPosition.y];
    vehicles.set(serial, vehicle);
    await vehicle.start();
  },
  async stop({ serial }) {
    vehicles.get(serial).reset(); // or a message that comes as it stops would end the process
    await vehicles.get(serial).stop();
    vehicles.delete(serial);
  },
  set: ({ serial, state }) => vehicles.get(serial).updatePartialState(state, true),
  publish({ serial, topic, text }) {
    vehicles.get(serial)._mqtt.publish(`uagv/v2/Acme/${serial}/${topic}`, text);
  },
  look: ({ serial }) => ({ ...vehicles.get(serial).currentState, odometer: vehicles.get(serial).odometer }),
  places: () => Object.fromEntries([...vehicles].map(([serial, { place }]) => [serial, place])),
  trails: () => trails.filter((places) => places.length === vehicles.size),
};

(async () => {
  for await (const line of readline.createInterface({ input: process.stdin })) {
    const request = JSON.parse(line);
    console.log(JSON.stringify((await commands[request.command](request)) ?? null));
  }
  process.exit();
})();
