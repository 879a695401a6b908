// Times a plan's routes. Each crew is some robots that go the same way.

function tell(data, plan) {
  const places = [...data.tasks, ...data.depots];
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

function demandAt(site, time) {
  const after = site.corners.findIndex(([corner]) => corner > time);
  if (after < 1) return 0;
  const [[start, from], [end, to]] = [site.corners[after - 1], site.corners[after]];
  return from + (to - from) * ((time - start) / (end - start));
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
