// The live map. It shows everything until the operator pans or zooms.

const ZOOM_STEP = 1.4;

// Returns the visits that a robot still has before it.
function visitsAhead(state, robot, open) {
  const visits = state.routes.get(robot.id) ?? [];
  const done = robot.revision === state.plan?.revision ? robot.visits_done : 0;
  return visits.slice(done).filter((visit) => visit.kind !== "task" || open.has(visit.id));
}

function levelShares(robot) {
  return [[robot.payload, robot.capacity], [robot.energy, robot.endurance]].map(([level, full]) => (full && level !== null ? Math.min(1, level / full) : null));
}

function isOut(robot) {
  return robot.state === "lost" || robot.state === "failed";
}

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

function drawRoutes(pen, state, at, few) {
  const open = new Set(state.tasks.map((task) => task.id));
  const drawn = new Map(); // crews share legs, and each is drawn once
  const lines = [];
  for (const robot of state.robots) {
    if (!robot.position || isOut(robot)) continue;
    visitsAhead(state, robot, open).forEach((visit, index, visits) => {
      if (index === 0) return lines.push([robot.position, ...restOfPath(robot.position, visit.path)]);
      const before = visits[index - 1];
      if (!drawn.has(before.id)) drawn.set(before.id, new Set());
      if (drawn.get(before.id).has(visit.id)) return;
      drawn.get(before.id).add(visit.id);
      lines.push([before.path.at(-1), ...visit.path]);
    });
  }
  for (const line of lines) stroke(pen, line.map(at), COLOURS.sky, few ? 2 : 0.6);
}

function drawRobots(pen, robotList, at) {
  const crowds = new Map();
  const fewOut = robotList.filter(isOut).length <= MOST_LABELS;
  for (const robot of robotList.filter((other) => other.position)) {
    const point = at(robot.position);
    const cell = point.map((part) => Math.round(part / 10)).join();
    const crowd = crowds.get(cell) ?? 0;
    crowds.set(cell, crowd + 1);
    if (crowd > 12 && !isOut(robot)) continue;
    const [x, y] = crowd > 0 || robot.state !== "moving" ? fanned(point, crowd, 13 + 0.6 * crowd) : point;
    if (!isOut(robot)) {
      drawRobot(pen, [x, y], levelShares(robot), robot.state === "unheard" ? COLOURS.grey : COLOURS.blue);
      continue;
    }
    drawCross(pen, [x, y], robot, fewOut);
  }
}

function drawCross(pen, [x, y], robot, named) {
  for (const side of [-6, 6]) stroke(pen, [[x - 6, y - side], [x + 6, y + side]], "#000", 2.5);
  if (named) label(pen, `${robot.id} ${robot.state}`, x + 10, y + 4, "left", true);
}

// Returns the corners of the boxes that reach at most half as far again beyond a mission's own.
function boxesNear([low, high], boxes) {
  const reach = Math.max(high[0] - low[0], high[1] - low[1]) / 2;
  return boxes.filter(([from, to]) => [0, 1].every((axis) => from[axis] >= low[axis] - reach && to[axis] <= high[axis] + reach)).flat();
}

// While `newZone` is open, it gets the clicks.
function liveMap(state, onPlace, onTask, newZone) {
  const canvas = byId("map");
  let view = { x: 0, y: 0, zoom: 1 };
  let [following, marks, peak, seen] = [true, [], 0, []];
  const size = () => [canvas.clientWidth, canvas.clientHeight];
  const placeOf = ([x, y]) => [view.x + (x - size()[0] / 2) / view.zoom, view.y - (y - size()[1] / 2) / view.zoom];
  const pointOf = (event) => [event.offsetX, event.offsetY];

  // The view only grows, so that it does not jump each time a task is done.
  function follow(width, height) {
    const points = [...state.tasks, ...state.depots, ...state.stations, ...state.robots].map((thing) => thing.position).filter(Boolean);
    points.push(...seen, ...(state.map?.corners ?? []));
    if (points.length === 0) return;
    seen = [Math.min, Math.max].map((end) => [0, 1].map((axis) => end(...points.map((point) => point[axis]))));
    const mission = seen[0].join() === seen[1].join() ? [-50, 50].map((step) => seen[0].map((part) => part + step)) : seen;
    view = viewOf([...mission, ...boxesNear(mission, state.shapes.map((zone) => zone.box))], width, height, state.map ? 30 : 100);
  }

  function draw() {
    const [width, height] = size();
    const pen = penFor(canvas, width, height);
    if (following) follow(width, height);
    const at = projection(view, width, height);
    const shown = state.tasks.map((task) => ({ task, id: task.id, at: task.position, point: at(task.position) }));
    marks = shown.filter(({ point: [x, y] }) => x > -20 && y > -20 && x < width + 20 && y < height + 20);
    const few = marks.length <= MOST_LABELS;
    if (state.map && state.image) drawWalls(pen, state.map, state.image, at, view.zoom);
    drawZones(pen, state.shapes, at, view.zoom, width, height);
    newZone.draw(pen, at, view.zoom, width, height);
    if (state.tracks.size) drawTracksAhead(pen, state, at, view.zoom);
    else drawRoutes(pen, state, at, few);
    peak = state.tasks.length ? state.tasks.reduce((most, task) => Math.max(most, task.demand), 0.999 * peak) : 0;
    const shrink = Math.min(state.status?.robot_radius ? TASKS_AMONG_BODIES : 1, Math.max(0.3, 14 / Math.sqrt(marks.length)));
    for (const mark of marks) drawTask(pen, mark.point, (mark.radius = shrink * taskRadius(mark.task.demand / (peak || 1), few)), false, state.leftOut.has(mark.id));
    for (const station of state.stations) drawStation(pen, at(station.position));
    for (const depot of state.depots) drawDepot(pen, at(depot.position));
    if (state.status?.robot_radius) drawFleet(pen, state, at, view.zoom);
    else drawRobots(pen, state.robots, at);
    const fixed = [...state.stations, ...state.depots].slice(0, MOST_LABELS).map((place) => ({ id: place.id, at: place.position }));
    labelPlaces(pen, few ? [...marks, ...fixed] : fixed, at, width, 24);
    drawScale(pen, view.zoom, width, height);
    if (!canvas.matches(":focus-visible")) return;
    for (const [dx, dy] of [[9, 0], [0, 9]]) stroke(pen, [[width / 2 - dx, height / 2 - dy], [width / 2 + dx, height / 2 + dy]], "#000", 1);
  }

  // Scales about a point, and then shifts by some pixels.
  function move(factor, [dx, dy] = [0, 0], about = size().map((side) => side / 2)) {
    const [x, y] = placeOf(about);
    const zoom = Math.min(1e4, Math.max(1e-6, view.zoom * factor));
    view = { x: x + ((view.x - x) * view.zoom - dx) / zoom, y: y + ((view.y - y) * view.zoom + dy) / zoom, zoom };
    following = false;
    draw();
  }

  function choose(point) {
    const gap = (mark) => Math.hypot(mark.point[0] - point[0], mark.point[1] - point[1]);
    const [hit] = marks.filter((mark) => gap(mark) <= mark.radius + 5).sort((a, b) => gap(a) - gap(b));
    const digits = Math.max(0, Math.ceil(Math.log10(view.zoom)));
    const position = placeOf(point).map((part) => Number(part.toFixed(digits)));
    if (newZone.isOpen()) newZone.place(position);
    else if (hit) onTask(hit.id);
    else onPlace(position);
  }

  const fingers = new Map();
  let dragged = false;
  canvas.onpointerdown = (event) => {
    canvas.setPointerCapture(event.pointerId);
    dragged = fingers.size > 0;
    fingers.set(event.pointerId, pointOf(event));
  };
  canvas.onpointermove = (event) => {
    const [was, now] = [fingers.get(event.pointerId), pointOf(event)];
    if (!was || (!dragged && Math.hypot(now[0] - was[0], now[1] - was[1]) < 6)) return;
    const other = [...fingers.values()].find((point) => point !== was);
    const reach = (point) => Math.hypot(point[0] - other[0], point[1] - other[1]) || 1;
    dragged = true;
    fingers.set(event.pointerId, now);
    if (other) move(reach(now) / reach(was), [0, 0], other);
    else move(1, [now[0] - was[0], now[1] - was[1]]);
  };
  canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
  canvas.onclick = (event) => dragged || choose(pointOf(event));
  canvas.onwheel = (event) => (event.preventDefault(), move(ZOOM_STEP ** -Math.max(-1, Math.min(1, event.deltaY / 100)), [0, 0], pointOf(event)));
  canvas.onfocus = canvas.onblur = draw;
  const keys = {
    ArrowLeft: () => move(1, [30, 0]),
    ArrowRight: () => move(1, [-30, 0]),
    ArrowUp: () => move(1, [0, 30]),
    ArrowDown: () => move(1, [0, -30]),
    "+": () => move(ZOOM_STEP),
    "=": () => move(ZOOM_STEP),
    "-": () => move(1 / ZOOM_STEP),
    0: () => (([following, seen] = [true, []]), draw()),
    Enter: () => choose(size().map((side) => side / 2)),
  };
  canvas.onkeydown = (event) => {
    if (!Object.hasOwn(keys, event.key) || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  };
  [byId("zoom-in").onclick, byId("zoom-out").onclick, byId("fit").onclick] = [keys["+"], keys["-"], keys[0]];
  byId("add").onclick = () => onPlace([view.x, view.y].map(Math.round));
  return draw;
}
