// Unpacks the times that timeline_data.py gives for a plan, and interpolates between them.
// Each crew is some robots that go the same way.

function placesOf(data) {
  const marked = (places, kind) => places.map((place) => ({ ...place, kind }));
  return [...marked(data.tasks, "task"), ...marked(data.depots, "depot"), ...marked(data.stations, "station"), ...marked(data.homes, "depot")];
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
  const late = new Set(plan.late_tasks);
  const sites = data.tasks.map((task, index) => {
    const turns = plan.turns[index].map((time, turn) => [seconds(time), plan.demands[index][turn]]);
    const completion = seconds(plan.completions[index] ?? Infinity);
    const corners = [[0, task.demand], ...turns, ...(completion < Infinity ? [[completion, 0]] : [])];
    return { ...task, completion, corners, late: late.has(task.id) && completion < Infinity };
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
      const lateFrom = sites[task]?.late ? sites[task].deadline : Infinity;
      const leg = { origin, task, place: places[task], path, departure, arrival, leaving, lateFrom, levels: plan.supplies[stay] };
      [origin, departure] = [task, leaving];
      return leg;
    });
    return { names, depot, legs };
  });
  for (const crew of crews) crew.levels = [0, 1].map((supply) => levelsOf(crew, supply));
  const crewOf = new Map(crews.flatMap((crew) => crew.names.map((name) => [name, crew])));
  return { crews, crewOf, sites, places, makespan: plan.makespan, clock: plan.clock, traffic: plan.tracks ? plan : null };
}

function valueAt(corners, time) {
  const after = corners.findIndex(([corner]) => corner > time);
  if (after < 1) return corners.at(-1)[1];
  const [[start, from], [end, to]] = [corners[after - 1], corners[after]];
  return from + (to - from) * ((time - start) / (end - start));
}

// The corners of a robot's payload (0) or energy (1) over time, as shares of the whole; or null.
// Each also has its leg. A level rises only while a station serves the robot, and not while it queues.
function levelsOf(crew, supply) {
  const full = crew.depot.full[supply];
  if (!full) return null;
  const corners = [[0, crew.depot.levels[supply] / full], [crew.depot.ready, crew.depot.levels[supply] / full]];
  for (const leg of crew.legs) {
    const [before, after] = [leg.levels[2 * supply] / full, leg.levels[2 * supply + 1] / full];
    corners.push([leg.arrival, before, leg]);
    if (leg.place.kind === "station" && after > before) corners.push([servedFrom(leg), before, leg]);
    corners.push([leg.leaving, after, leg]);
  }
  return corners;
}

function sharesAt(crew, time) {
  return crew.levels.map((corners) => corners && valueAt(corners, time));
}

// The shares of its payload and battery with which a crew leaves a stop. Each is null if it has no limit.
function sharesAfter(crew, leg) {
  return crew.depot.full.map((full, supply) => (full ? leg.levels[2 * supply + 1] / full : null));
}

// Returns when and where a crew's battery is lowest, or null if it has none.
function lowestBattery(crew) {
  const [time, share, leg] = crew.levels[1]?.slice(2).reduce((least, corner) => (corner[1] < least[1] ? corner : least)) ?? [];
  return leg ? { crew, time, share, leg, seconds: share * crew.depot.full[1] } : null;
}

// Returns each crew's stays at a task, in order of arrival.
function visitsTo(timeline, id) {
  const visits = timeline.crews.flatMap((crew) => crew.legs.filter(({ place }) => place.kind === "task" && place.id === id).map((leg) => ({ crew, leg })));
  return visits.sort((a, b) => a.leg.arrival - b.leg.arrival);
}

function tasksOf(crew) {
  return [...new Set(crew.legs.filter((leg) => leg.place.kind === "task").map((leg) => leg.place.id))];
}

// The place where a crew stands at a moment, if it is not on its way.
function standsAt(crew, time) {
  const leg = crew.legs.findLast((other) => other.departure < time);
  return !leg ? crew.depot.id : time >= leg.arrival ? leg.place.id : undefined;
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
