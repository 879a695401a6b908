// Times a plan's routes. Each crew is some robots that go the same way.

function placesOf(data) {
  return [...data.tasks, ...data.depots, ...data.stations, ...data.homes];
}

// A plan with limits comes with its times and levels.
function givenTimeline(data, plan) {
  const places = placesOf(data);
  const crews = plan.crews.map(([names, stops, times]) => {
    const depot = places[stops[0]];
    const legs = times.map(([arrival, leaving, ...levels], index) => {
      const [origin, task] = stops.slice(index, index + 2);
      const path = data.legs[`${origin},${task}`]?.path ?? [places[origin].at, places[task].at];
      return { origin, task, path, departure: times[index - 1]?.[1] ?? depot.ready, arrival, leaving, levels };
    });
    return { names, depot, legs };
  });
  return { crews, sites: plan.demands.map((corners) => ({ corners, completion: corners.at(-1)[0] })), makespan: plan.makespan };
}

function timelineOf(data, plan) {
  if (plan.demands) return givenTimeline(data, plan);
  const places = placesOf(data);
  const sites = data.tasks.map((task) => ({
    ability: 0, work: task.demand, completion: Infinity, done: false, crews: [], corners: [[0, task.demand]],
  }));
  const crews = plan.crews.map(([names, stops]) => ({ names, stops, depot: places[stops[0]], next: 1, legs: [] }));
  const travelling = new Set();
  const finishing = new Set();

  function setOut(crew, now) {
    while (crew.next < crew.stops.length && sites[crew.stops[crew.next]].done) crew.next += 1;
    if (crew.next === crew.stops.length) return;
    const origin = crew.legs.at(-1)?.task ?? crew.stops[0];
    const task = crew.stops[crew.next++];
    const [a, b] = [places[origin].at, places[task].at];
    const way = data.legs[`${origin},${task}`] ?? { length: Math.hypot(a[0] - b[0], a[1] - b[1], a[2] - b[2]), path: [a, b] };
    const arrival = now + way.length * crew.depot.pace;
    crew.leg = { origin, task, path: way.path, departure: now, arrival, leaving: arrival };
    crew.legs.push(crew.leg);
    travelling.add(crew);
  }

  function arrive(crew) {
    const { task, arrival } = crew.leg;
    const site = sites[task];
    const growth = data.tasks[task].growth;
    travelling.delete(crew);
    if (site.done) return setOut(crew, arrival);
    site.corners.push([arrival, Math.max(0, site.work + (growth - site.ability) * arrival)]);
    const ability = crew.depot.ability * crew.names.length;
    site.crews.push(crew);
    site.ability += ability;
    site.work += ability * arrival;
    if (site.ability > growth * (1 + 1e-9)) {
      site.completion = Math.max(arrival, site.work / (site.ability - growth));
      finishing.add(site);
    }
  }

  function complete(site) {
    finishing.delete(site);
    site.done = true;
    site.corners.push([site.completion, 0]);
    for (const crew of site.crews) {
      crew.leg.leaving = site.completion;
      setOut(crew, site.completion);
    }
  }

  for (const crew of crews) setOut(crew, crew.depot.ready);
  while (travelling.size + finishing.size > 0) {
    let site = null;
    let first = Infinity;
    for (const other of finishing) if (other.completion <= first) [site, first] = [other, other.completion];
    let arriving = [];
    for (const crew of travelling) {
      if (crew.leg.arrival < first) [arriving, first] = [[crew], crew.leg.arrival];
      else if (crew.leg.arrival === first && (arriving.length > 0 || site === null)) arriving.push(crew);
    }
    if (arriving.length > 0) arriving.forEach(arrive);
    else complete(site);
  }
  return { crews, sites, makespan: sites.reduce((latest, site) => Math.max(latest, site.completion), 0) };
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
