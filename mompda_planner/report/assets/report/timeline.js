// Unpacks the times that timeline_data.py gives for a plan, and interpolates between them.
// Each crew is some robots that go the same way.

function placesOf(data) {
  return [...data.tasks, ...data.depots, ...data.stations, ...data.homes];
}

// `runs` has the first number and the length of each run of stays.
function staysOf(runs) {
  const stays = [];
  for (let index = 0; index < runs.length; index += 2) {
    for (let step = 0; step < runs[index + 1]; step += 1) stays.push(runs[index] + step);
  }
  return stays;
}

function timelineOf(data, plan) {
  const places = placesOf(data);
  const seconds = (steps) => plan.makespan * (steps / data.time_steps);
  const sites = data.tasks.map((task, index) => {
    const turns = plan.turns[index].map((time, turn) => [seconds(time), plan.demands[index][turn]]);
    const completion = seconds(plan.completions[index] ?? Infinity);
    return { completion, corners: [[0, task.demand], ...turns, ...(completion < Infinity ? [[completion, 0]] : [])] };
  });
  const crews = plan.crews.map(([names, start, runs]) => {
    const depot = places[start];
    let [origin, departure] = [start, depot.ready];
    const legs = staysOf(runs).map((stay) => {
      const task = plan.places[stay];
      const path = data.paths[`${origin},${task}`] ?? [places[origin].at, places[task].at];
      const arrival = seconds(plan.arrivals[stay]);
      // A robot that comes after its task is done leaves at once.
      const leaving = Math.max(arrival, seconds(plan.departures[stay] ?? plan.completions[task]));
      const leg = { origin, task, path, departure, arrival, leaving, levels: plan.supplies[stay] };
      [origin, departure] = [task, leaving];
      return leg;
    });
    return { names, depot, legs };
  });
  return { crews, sites, makespan: plan.makespan, clock: plan.clock, traffic: plan.tracks ? plan : null };
}

function valueAt(corners, time) {
  const after = corners.findIndex(([corner]) => corner > time);
  if (after < 1) return corners.at(-1)[1];
  const [[start, from], [end, to]] = [corners[after - 1], corners[after]];
  return from + (to - from) * ((time - start) / (end - start));
}

// The corners of a robot's payload (0) or energy (1) over time, as shares of the whole; or null.
function levelsOf(crew, supply) {
  const full = crew.depot.full[supply];
  if (!full) return null;
  const stays = crew.legs.flatMap((leg) => [[leg.arrival, leg.levels[2 * supply]], [leg.leaving, leg.levels[2 * supply + 1]]]);
  return [[0, crew.depot.levels[supply]], ...stays].map(([time, level]) => [time, level / full]);
}

function positionAt(crew, time) {
  const leg = crew.legs.findLast((other) => other.departure <= time);
  if (!leg) return crew.depot.at;
  if (time >= leg.arrival) return leg.path.at(-1);
  const pieces = leg.path.slice(1).map((end, index) => Math.hypot(end[0] - leg.path[index][0], end[1] - leg.path[index][1]));
  let left = pieces.reduce((sum, piece) => sum + piece, 0) * ((time - leg.departure) / (leg.arrival - leg.departure));
  for (const [index, piece] of pieces.entries()) {
    const [start, end] = [leg.path[index], leg.path[index + 1]];
    if (left < piece) return [0, 1].map((axis) => start[axis] + (end[axis] - start[axis]) * (left / piece));
    left -= piece;
  }
  return leg.path.at(-1);
}
