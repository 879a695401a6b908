// The live map. It shows everything until the operator pans or zooms.

// Of the way to its next stop, a robot has the corners after the stretch that it is nearest to.
function restOfPath(position, path) {
  const gaps = path.slice(1).map(([x, y], index) => {
    const [dx, dy, px, py] = [x - path[index][0], y - path[index][1], position[0] - path[index][0], position[1] - path[index][1]];
    const along = Math.min(1, Math.max(0, (px * dx + py * dy) / (dx * dx + dy * dy || 1)));
    return along > 0 ? Math.hypot(px - along * dx, py - along * dy) : Infinity;
  });
  const nearest = Math.min(...gaps);
  return nearest < Math.hypot(position[0] - path[0][0], position[1] - path[0][1]) / 4 ? path.slice(gaps.indexOf(nearest) + 1) : path;
}

// Returns the lines of the routes ahead that `keeps` accepts. Crews share legs, and each is given once.
function linesAhead(state, keeps = () => true) {
  const [lines, drawn] = [[], new Map()];
  for (const robot of state.robots.filter((other) => other.position)) {
    visitsAhead(state, robot).forEach((visit, index, visits) => {
      if (!keeps(robot, visit)) return;
      if (index === 0) return void lines.push([robot.position, ...restOfPath(robot.position, visit.path)]);
      const before = visits[index - 1];
      if (!drawn.has(before.id)) drawn.set(before.id, new Set());
      if (drawn.get(before.id).has(visit.id)) return;
      drawn.get(before.id).add(visit.id);
      lines.push([before.path.at(-1), ...visit.path]);
    });
  }
  return lines;
}

// The way of a picked robot, and the ways that lead to a picked task, are dark.
function drawRoutes(pen, state, at, { picked }) {
  const few = state.tasks.length <= MOST_LABELS;
  for (const line of linesAhead(state)) stroke(pen, line.map(at), COLOURS.sky, few ? 2 : 0.6);
  const isPicked = (robot, visit) => (picked.kind === "robot" ? robot.id : visit.id) === picked.id;
  for (const line of picked ? linesAhead(state, isPicked) : []) stroke(pen, line.map(at), COLOURS.ink, 2);
}

// Returns the robots as `drawFleet` takes them.
function fleetOf(state, at) {
  const isSent = (robot) => robot.state !== "unheard" && state.routes.has(robot.id);
  return state.robots.filter((robot) => robot.position).map((robot) => ({
    ids: [robot.id],
    point: at(robot.position),
    colour: isSent(robot) ? COLOURS.blue : COLOURS.grey,
    levels: levelShares(robot),
    out: isOut(robot) ? robot.state : "",
    waiting: Boolean(robot.waits_for),
    waitsFor: robot.waits_for,
    standsAt: robot.state === "moving" ? undefined : robot.task,
  }));
}

// Returns the corners of the boxes that reach at most half as far again beyond a mission's own.
function boxesNear([low, high], boxes) {
  const reach = Math.max(high[0] - low[0], high[1] - low[1]) / 2;
  return boxes.filter(([from, to]) => [0, 1].every((axis) => from[axis] >= low[axis] - reach && to[axis] <= high[axis] + reach)).flat();
}

// A click goes to `newZone` while that is open. Otherwise it picks a mark, lets go of what is picked, or
// offers a new task at that place.
function liveMap(state, choice, newZone) {
  const canvas = byId("map");
  let [marks, peak, seen, focus] = [{ sites: [], crews: [] }, 0, [], focusOn(null)];
  const view = mapView(canvas, { wholeView, redraw: () => draw(), choose, endless: true });

  // It only grows, so that it does not jump each time a task is done.
  function wholeView(width, height) {
    const points = [...state.tasks, ...state.depots, ...state.stations, ...state.robots].map((place) => place.position).filter(Boolean);
    points.push(...seen, ...(state.map?.corners ?? []));
    if (points.length === 0) return { x: 0, y: 0, zoom: 1 };
    seen = [Math.min, Math.max].map((end) => [0, 1].map((axis) => end(...points.map((point) => point[axis]))));
    const mission = seen[0].join() === seen[1].join() ? [-50, 50].map((step) => seen[0].map((part) => part + step)) : seen;
    return viewOf([...mission, ...boxesNear(mission, state.shapes.map((zone) => zone.box))], width, height, state.map ? 30 : 100);
  }

  function tasksOf(at) {
    peak = state.tasks.length ? state.tasks.reduce((most, task) => Math.max(most, task.demand), 0.999 * peak) : 0;
    return [
      ...state.over.map(({ id, position, status }) => ({ id, point: at(position), share: 0, status })),
      ...state.tasks.map((task) => ({ id: task.id, point: at(task.position), share: task.demand / (peak || 1), status: state.leftOut.has(task.id) ? "left" : "open", late: isLate(state, task) })),
    ];
  }

  function draw(newFocus = focus) {
    if (!state.status) return;
    const [width, height, shown] = [canvas.clientWidth, canvas.clientHeight, view.current()];
    const [pen, at] = [penFor(canvas, width, height), projection(shown, width, height)];
    focus = newFocus;
    if (state.map && state.image) drawWalls(pen, state.map, state.image, at, shown.zoom);
    drawZones(pen, state.shapes, at, shown.zoom, width, height);
    newZone.draw(pen, at, shown.zoom, width, height);
    if (state.tracks.size) drawTracksAhead(pen, state, at, shown.zoom, focus);
    else drawRoutes(pen, state, at, focus);
    const [stations, depots] = [state.stations, state.depots].map((places) => places.map(({ id, position }) => ({ id, point: at(position) })));
    marks = drawScene(pen, { tasks: tasksOf(at), stations, depots, fleet: fleetOf(state, at), bodyRadius: state.status.robot_radius * shown.zoom, focus }, width, height);
    drawScale(pen, shown.zoom, width, height);
    if (!canvas.matches(":focus-visible")) return;
    for (const [dx, dy] of [[9, 0], [0, 9]]) stroke(pen, [[width / 2 - dx, height / 2 - dy], [width / 2 + dx, height / 2 + dy]], "#000", 1);
  }

  function choose(point) {
    const digits = Math.max(0, Math.ceil(Math.log10(view.current().zoom)));
    const [position, things] = [view.placeOf(point).map((part) => Number(part.toFixed(digits))), thingsAt(marks, point)];
    if (newZone.isOpen()) newZone.place(position);
    else if (things.length || choice.picked) choice.pickAmong(things);
    else editTask(state, null, position);
  }

  canvas.onfocus = canvas.onblur = () => draw();
  byId("map-zoom").lastChild.addEventListener("click", () => ((seen = []), draw())); // "Show all" lets it shrink
  byId("add").onclick = () => editTask(state, null, [view.current().x, view.current().y].map(Math.round));
  return { ...view, draw };
}
