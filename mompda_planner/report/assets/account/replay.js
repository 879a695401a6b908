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

// Returns a function that draws the map at a moment.
function replayMap(data, image) {
  const canvas = byId("map");
  return (time) => {
    const [width, height] = [canvas.clientWidth, canvas.clientHeight];
    const [pen, view] = [penFor(canvas, width, height), viewOf(data.bounds, width, height, image ? 30 : 80)];
    const at = projection(view, width, height);
    const isCurrent = ({ from, to }) => from <= time && time < (to ?? Infinity);
    const open = data.tasks.filter(isCurrent);
    const fleet = data.robots.map((robot) => robotAt(data, robot, time)).filter(Boolean);
    if (image) drawWalls(pen, data.map, image, at, view.zoom);
    drawZones(pen, data.zones.filter(isCurrent), at, view.zoom, width, height);
    for (const robot of fleet) stroke(pen, robot.way.map(at), COLOURS.sky, 2);
    for (const task of open) drawTask(pen, at(task.at), open.length <= MOST_LABELS ? 7 : 3);
    for (const station of data.stations) drawStation(pen, at(station.at));
    for (const depot of data.depots) drawDepot(pen, at(depot.at));
    const colour = (robot) => (robot.activity === "out" ? "#ccc" : ["idle", "unknown"].includes(robot.activity) ? COLOURS.grey : COLOURS.blue);
    const bodies = fleet.map((robot) => ({ id: robot.id, point: at(robot.place), colour: colour(robot), levels: [null, robot.battery] }));
    drawBodies(pen, bodies, Math.max(4, data.robot_radius * view.zoom));
    for (const [x, y] of fleet.filter((robot) => robot.activity === "out").map((robot) => at(robot.place))) {
      for (const side of [-6, 6]) stroke(pen, [[x - 6, y - side], [x + 6, y + side]], "#000", 2.5);
    }
    const named = [...open, ...fleet.filter((robot) => robot.activity !== "idle").map(({ id, place }) => ({ id, at: place })), ...data.depots, ...data.stations];
    labelPlaces(pen, named.length <= 2 * MOST_LABELS ? named : [], at, width, 12);
    drawScale(pen, view.zoom, width, height);
    return open.length;
  };
}

// Paints each robot's row once, and returns a function that marks a moment on them.
function activityChart(data, onPick) {
  const [canvas, still, shown] = [byId("activity"), document.createElement("canvas"), data.robots.slice(0, MOST_ROWS_DRAWN)];
  const pitch = Math.max(6, Math.min(30, 480 / shown.length));
  canvas.style.height = `${24 + pitch * shown.length}px`;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const [pen, back] = [canvas, still].map((surface) => penFor(surface, width, height));
  const [x, cursor] = timeAxis(back, width, height, data.units, data.duration);
  shown.forEach(({ id, samples }, row) => {
    const middle = (row + 0.5) * pitch;
    if (row % Math.ceil(13 / pitch) === 0) label(back, id.length > 9 ? `…${id.slice(-8)}` : id, 60, middle + 4, "right");
    let from = 0;
    samples.forEach(([, number], index) => {
      if (samples[index + 1]?.[1] === number) return;
      const [start, end, bar] = [x(samples[from][0]), x(samples[index + 1]?.[0] ?? data.duration), BARS[data.activities[number]]];
      from = index + 1;
      if (!bar) return;
      back.fillStyle = bar[0];
      back.fillRect(start, middle - (bar[1] * pitch) / 2, end - start, bar[1] * pitch);
    });
    const levels = samples.filter((sample) => sample[4] !== null).map(([time, , , , share]) => [x(time), middle + 0.9 * pitch * (0.5 - share)]);
    if (levels.length) stroke(back, [...levels, [x(data.duration), levels.at(-1)[1]]], "#444", 1);
  });
  canvas.onclick = (event) => onPick((data.duration * (event.offsetX - x(0))) / (x(data.duration) - x(0) || 1));
  return (time) => {
    pen.clearRect(0, 0, width, height);
    pen.drawImage(still, 0, 0, width, height);
    cursor(pen, time);
  };
}
