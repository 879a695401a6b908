// The replay of an account: the map at a moment, and what each robot did over time.
// A sample is its time, its activity's number, its place, its goal and its battery.

const BARS = { driving: [COLOURS.sky, 0.3], working: [COLOURS.orange, 0.7], queueing: [COLOURS.plum, 0.3], served: [COLOURS.green, 0.7], out: ["#000", 0.7], unknown: ["#ddd", 0.7] };
const MOST_ROWS_DRAWN = 200;

// Returns the index of the last item whose time is not after a moment, or -1.
function lastBefore(items, time, timeOf) {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (timeOf(items[middle]) <= time) low = middle + 1;
    else high = middle;
  }
  return low - 1;
}

function robotAt(data, { id, samples }, time) {
  const index = Math.max(0, lastBefore(samples, time, (sample) => sample[0]));
  if (!samples[index]?.[2]) return null;
  const [[start, number, at, goal, battery], next] = [samples[index], samples[index + 1]];
  const activity = data.activities[number];
  const isHeard = activity !== "out" && activity !== "unknown";
  const share = isHeard && next?.[2] && next[0] > start ? Math.max(0, time - start) / (next[0] - start) : 0;
  const between = (from, to) => from + ((to ?? from) - from) * share;
  const place = at.map((part, axis) => between(part, next?.[2]?.[axis]));
  const way = [place];
  for (let later = index + 1; activity === "driving" && later < samples.length && samples[later - 1][3] === goal && samples[later - 1][1] === number; later++) way.push(samples[later][2] ?? way.at(-1));
  return { id, activity, place, way, battery: battery === null ? null : between(battery, next?.[4]) };
}

// Returns a function that draws the map at a moment, and then returns how many tasks are open.
// `onPick` gets the name of a task or a robot that is clicked.
function replayMap(data, image, onPick) {
  const canvas = byId("map");
  let [shown, marks] = [[0, focusOn(null)], null];
  const view = mapView(canvas, {
    wholeView: (width, height) => viewOf(data.bounds, width, height, image ? 30 : 80),
    redraw: () => draw(...shown),
    choose: (point) => onPick(thingsAt(marks, point)[0]?.id ?? ""),
  });

  function draw(time, focus) {
    const [width, height, { zoom }] = [canvas.clientWidth, canvas.clientHeight, view.current()];
    const [pen, at] = [penFor(canvas, width, height), projection(view.current(), width, height)];
    const isCurrent = ({ from, to }) => from <= time && time < (to ?? Infinity);
    const tasks = data.tasks.filter(isCurrent).map(({ id, at: place }) => ({ id, point: at(place), share: 0.1, status: "open" }));
    const robots = data.robots.map((robot) => robotAt(data, robot, time)).filter(Boolean);
    const fleet = robots.map(({ id, place, activity, battery }) => ({
      ids: [id],
      point: at(place),
      colour: ["idle", "unknown"].includes(activity) ? COLOURS.grey : COLOURS.blue,
      levels: [null, battery],
      out: activity === "out" ? "out" : "",
      standsAt: activity === "driving" ? undefined : "",
    }));
    const [stations, depots] = [data.stations, data.depots].map((places) => places.map(({ id, at: place }) => ({ id, point: at(place) })));
    if (image) drawWalls(pen, data.map, image, at, zoom);
    drawZones(pen, data.zones.filter(isCurrent), at, zoom, width, height);
    for (const robot of robots) stroke(pen, robot.way.map(at), focus.robots.has(robot.id) ? COLOURS.ink : COLOURS.sky, 2);
    marks = drawScene(pen, { tasks, stations, depots, fleet, bodyRadius: data.robot_radius && Math.max(4, data.robot_radius * zoom), focus }, width, height);
    drawScale(pen, zoom, width, height);
    shown = [time, focus];
    return tasks.length;
  }
  return draw;
}

function drawActivities(pen, { samples }, data, x, middle, pitch) {
  let from = 0;
  samples.forEach(([, number], index) => {
    if (samples[index + 1]?.[1] === number) return;
    const [start, end, bar] = [x(samples[from][0]), x(samples[index + 1]?.[0] ?? data.duration), BARS[data.activities[number]]];
    from = index + 1;
    if (!bar) return;
    pen.fillStyle = bar[0];
    pen.fillRect(start, middle - (bar[1] * pitch) / 2, end - start, bar[1] * pitch);
  });
  const levels = samples.filter((sample) => sample[4] !== null).map(([time, , , , share]) => [x(time), middle + 0.9 * pitch * (0.5 - share)]);
  if (levels.length) stroke(pen, [...levels, [x(data.duration), levels.at(-1)[1]]], "#444", 1);
}

// Paints each robot's row once. Returns `show`, which marks a moment on them, and the `timeAt` an x.
function activityChart(data, view, focus) {
  const [canvas, shown] = [byId("activity"), data.robots.slice(0, MOST_ROWS_DRAWN)];
  const pitch = within(480 / shown.length, 6, 30);
  let axis;
  canvas.style.height = `${AXIS_HEIGHT + 2 + pitch * shown.length}px`;
  const show = layered(canvas, (pen, width, height) => {
    const [gutter, forms] = namesBeside(pen, shown.map((robot) => robot.id), width);
    const box = [gutter, 0, width - 10, height - AXIS_HEIGHT - 2];
    const rows = shown.map((robot, index) => ({ ...robot, y: (index + 0.5) * pitch }));
    pen.fillStyle = COLOURS.marker;
    for (const { y } of rows.filter(({ id }) => focus.robots.has(id))) pen.fillRect(0, y - pitch / 2, width, pitch);
    view.frame(canvas, box);
    axis = timeAxis(pen, box, view, { makespan: data.duration }, data.units);
    clipped(pen, box, () => rows.forEach((row) => drawActivities(pen, row, data, axis.x, row.y, pitch)));
    nameRows(pen, rows, forms, box, focus);
    return axis.cursor;
  });
  return { show, timeAt: axis.timeAt };
}
