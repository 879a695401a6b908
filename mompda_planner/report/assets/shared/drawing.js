// The marks of a map and of a timeline, for the report and the console alike.

const MOST_LABELS = 30;
const SMALLEST_BODY = 2.5; // pixels of radius, so that a robot can be seen on any floor
const TASKS_AMONG_BODIES = 0.6; // times their usual size, at which they would hide the aisles
const HATCH_PITCH = 9; // pixels
const NAME_SAMPLES = 15; // a side, of the points that are tried for a zone's name

// Sizes a canvas for the screen, and returns its pen.
function penFor(canvas, width, height) {
  const scale = window.devicePixelRatio;
  [canvas.width, canvas.height] = [Math.max(1, width * scale), Math.max(1, height * scale)];
  const pen = canvas.getContext("2d");
  pen.scale(scale, scale);
  pen.font = "12px system-ui, sans-serif";
  return pen;
}

function stroke(pen, points, colour, width) {
  [pen.strokeStyle, pen.lineWidth] = [colour, width];
  pen.beginPath();
  for (const [x, y] of points) pen.lineTo(x, y);
  pen.stroke();
}

// A halo keeps it readable over lines.
function label(pen, text, x, y, align, halo = false) {
  const short = text.length > 20 ? `${text.slice(0, 19)}…` : text;
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth, pen.lineJoin, pen.textAlign] = ["#1a1a1a", "#fff", 3, "round", align];
  if (halo) pen.strokeText(short, x, y);
  pen.fillText(short, x, y);
}

// Returns the view that shows all the points: its centre, and its pixels a metre.
function viewOf(points, width, height, border) {
  const [xs, ys] = [0, 1].map((axis) => points.map((point) => point[axis]));
  const [west, east, south, north] = [Math.min(...xs), Math.max(...xs), Math.min(...ys), Math.max(...ys)];
  const zoom = Math.min((width - border) / (east - west || 1), (height - border) / (north - south || 1));
  return { x: (west + east) / 2, y: (south + north) / 2, zoom };
}

function projection(view, width, height) {
  return ([x, y]) => [width / 2 + (x - view.x) * view.zoom, height / 2 - (y - view.y) * view.zoom];
}

async function picture(map) {
  const image = new Image();
  image.src = map.image;
  await image.decode();
  return image;
}

function drawWalls(pen, map, image, at, zoom) {
  pen.save();
  pen.translate(...at(map.origin));
  pen.scale(zoom, -zoom);
  pen.rotate(map.origin[2]);
  pen.imageSmoothingEnabled = image.width > map.size[0] * zoom;
  pen.imageSmoothingQuality = "high"; // the default skips pixels, and with them thin walls
  pen.drawImage(image, 0, 0, ...map.size);
  pen.restore();
}

// Hatches the zones, as `zone_data` in page_data.py gives them, and names those in view if they are few.
// Their entry in a legend is `<i class="key zone">`.
function drawZones(pen, zones, at, zoom, width, height) {
  const shown = [];
  pen.save();
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [hatching(pen), COLOURS.plum, 1.5, "round"];
  for (const zone of zones) {
    const [outline, [left, top, right, bottom]] = zoneOutline(zone, at, zoom);
    if (right < 0 || bottom < 0 || left > width || top > height) continue;
    pen.fill(outline, "evenodd");
    pen.stroke(outline);
    shown.push({ id: zone.id, outline, box: [Math.max(left, 0), Math.max(top, 0), Math.min(right, width), Math.min(bottom, height)] });
  }
  pen.restore();
  for (const { id, outline, box } of shown.length <= MOST_LABELS ? shown : []) nameZone(pen, id, outline, box, width);
}

function hatching(pen) {
  const tile = document.createElement("canvas");
  [tile.width, tile.height] = [HATCH_PITCH, HATCH_PITCH];
  const ink = tile.getContext("2d");
  ink.fillStyle = `${COLOURS.plum}14`;
  ink.fillRect(0, 0, HATCH_PITCH, HATCH_PITCH);
  stroke(ink, [[0, HATCH_PITCH], [HATCH_PITCH, 0]], `${COLOURS.plum}66`, 1);
  return pen.createPattern(tile, "repeat");
}

// Returns a zone's path in pixels, and the left, top, right and bottom of it.
function zoneOutline(zone, at, zoom) {
  const outline = new Path2D();
  if (!zone.rings) {
    const [[x, y], radius] = [at(zone.centre), zone.radius * zoom];
    outline.arc(x, y, radius, 0, 2 * Math.PI);
    return [outline, [x - radius, y - radius, x + radius, y + radius]];
  }
  let box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of zone.rings) {
    outline.moveTo(...at(ring[0]));
    for (const [x, y] of ring.map(at)) {
      outline.lineTo(x, y);
      box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
    }
    outline.closePath();
  }
  return [outline, box];
}

// Writes the name in the middle of the part that is in view, and never in a hole.
function nameZone(pen, name, outline, [left, top, right, bottom], width) {
  const shares = Array.from({ length: NAME_SAMPLES }, (_, index) => (index + 0.5) / NAME_SAMPLES);
  const samples = shares.flatMap((across) => shares.map((down) => [left + across * (right - left), top + down * (bottom - top)]));
  pen.save();
  pen.resetTransform(); // which would apply to the path, but not to the point
  const inside = samples.filter(([x, y]) => pen.isPointInPath(outline, x, y, "evenodd"));
  pen.restore();
  if (inside.length === 0) return;
  const middle = [0, 1].map((axis) => inside.reduce((sum, point) => sum + point[axis], 0) / inside.length);
  const gap = ([x, y]) => Math.hypot(x - middle[0], y - middle[1]);
  const [x, y] = inside.reduce((best, point) => (gap(point) < gap(best) ? point : best));
  const half = pen.measureText(name.slice(0, 20)).width / 2 + 2;
  const isSmall = right - left < 2 * half && bottom - top < 24; // its name would hide it
  label(pen, name, Math.min(Math.max(x, half), width - half), Math.max(12, isSmall ? top - 4 : y + 4), "center", true);
}

function drawScale(pen, zoom, width, height) {
  const bar = roundTicks(width / 3 / zoom, 3).at(-1);
  stroke(pen, [[10, height - 8], [10 + bar * zoom, height - 8]], "#000", 2);
  label(pen, bar >= 1000 ? `${number(bar / 1000)} km` : `${number(bar)} m`, 16 + bar * zoom, height - 4, "left");
}

function taskRadius(share, few) {
  return (few ? 4 : 2) + (few ? 16 : 6) * Math.sqrt(share);
}

function drawTask(pen, [x, y], radius, done, left) {
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [done ? "#fff" : left ? COLOURS.grey : COLOURS.red, COLOURS.grey, 1];
  pen.fill();
  if (done) pen.stroke();
}

function drawDepot(pen, [x, y]) {
  pen.fillStyle = "#000";
  pen.fillRect(x - 5, y - 5, 10, 10);
}

function drawStation(pen, [x, y]) {
  pen.fillStyle = COLOURS.green;
  pen.fillRect(x - 9, y - 3, 18, 6);
  pen.fillRect(x - 3, y - 9, 6, 18);
}

// `levels` are its payload and energy as shares, each null if it has no such limit.
function drawRobot(pen, [x, y], levels, colour = COLOURS.blue) {
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [colour, "#fff", 1];
  pen.beginPath();
  for (const [dx, dy] of [[0, -6], [5, 4], [-5, 4]]) pen.lineTo(x + dx, y + dy);
  pen.closePath();
  pen.fill();
  pen.stroke();
  drawLevels(pen, [x, y + 6], levels);
}

function drawLevels(pen, [x, top], levels) {
  levels.forEach((share, supply) => {
    if (share === null) return;
    pen.fillStyle = "#ccc";
    pen.fillRect(x - 7, top + 3 * supply, 14, 2);
    pen.fillStyle = supply ? COLOURS.green : COLOURS.blue;
    pen.fillRect(x - 7, top + 3 * supply, 14 * share, 2);
  });
}

// Draws robots as discs of a radius in pixels, and an arrow from each that waits to the one that it
// waits for. Each body has an `id`, a `point`, a `colour`, `levels`, `waiting` and `waitsFor`.
function drawBodies(pen, bodies, trueRadius) {
  const radius = Math.max(SMALLEST_BODY, trueRadius);
  const points = new Map(bodies.map((body) => [body.id, body.point]));
  const waiting = bodies.filter((body) => body.waiting);
  for (const { id, point: [x, y], colour, levels } of bodies) {
    pen.beginPath();
    pen.arc(x, y, radius, 0, 2 * Math.PI);
    pen.fillStyle = colour;
    pen.fill();
    drawLevels(pen, [x, y + radius + 2], levels);
    pen.save();
    [pen.font, pen.fillStyle, pen.textAlign] = ["10px system-ui, sans-serif", "#fff", "center"];
    if (pen.measureText(id).width <= 2 * radius - 2) pen.fillText(id, x, y + 3.5);
    pen.restore();
  }
  for (const { point, waitsFor } of waiting) {
    pen.beginPath();
    pen.arc(...point, radius + 1.5, 0, 2 * Math.PI);
    [pen.strokeStyle, pen.lineWidth] = [COLOURS.plum, Math.min(3, radius / 2)];
    pen.stroke();
    if (points.has(waitsFor)) drawArrow(pen, point, points.get(waitsFor), radius);
  }
}

// From the edge of one disc to the edge of another.
function drawArrow(pen, from, to, radius) {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const step = ([x, y], length, turn = 0) => [x + length * Math.cos(angle + turn), y + length * Math.sin(angle + turn)];
  const [tip, head] = [step(to, -radius), Math.min(8, 1.5 * radius)];
  stroke(pen, [step(from, radius), tip], COLOURS.plum, 1.5);
  stroke(pen, [step(tip, -head, 0.45), tip, step(tip, -head, -0.45)], COLOURS.plum, 1.5);
}

// Fans out the robots that stand together.
function fanned([x, y], index, radius = 9) {
  return [x + radius * Math.cos(2.4 * index), y + radius * Math.sin(2.4 * index)];
}

// Labels each place above it or else below it, unless another label is in the way.
function labelPlaces(pen, places, at, width, gap = 16) {
  const taken = [];
  for (const place of places) {
    const [x, y] = at(place.at);
    const half = pen.measureText(place.id.slice(0, 20)).width / 2 + 2;
    const centre = x < 0 || x > width ? x : Math.min(Math.max(x, half), width - half);
    const line = [y - gap, y + gap + 12].find((top) => taken.every(([a, b, other]) => Math.abs(a - centre) > half + other || Math.abs(b - top) > 12));
    if (line === undefined) continue;
    taken.push([centre, line, half]);
    label(pen, place.id, centre, line, "center", true);
  }
}

// Paints a time axis, and returns the x of a time and a function that marks a moment. Any `clockTicks`,
// each of seconds and a label, take the place of round durations.
function timeAxis(pen, width, height, units, makespan, clockTicks = []) {
  const [name, length] = unitFor(makespan, units);
  const end = makespan || 1;
  const x = (time) => 64 + (width - 96) * (time / end);
  const ticks = clockTicks.length ? clockTicks : roundTicks(end / length, width / 110).map((tick) => [tick * length, `${number(tick)} ${name}`]);
  let taken = -Infinity; // up to where the labels reach
  for (const [time, text] of ticks) {
    stroke(pen, [[x(time), 0], [x(time), height - 20]], "#e4e4e4", 1);
    const half = pen.measureText(text).width / 2;
    const centre = Math.min(x(time), width - half);
    if (centre - half < taken) continue;
    label(pen, text, centre, height - 5, "center");
    taken = centre + half + 4;
  }
  return [x, (ink, time) => stroke(ink, [[x(time), 0], [x(time), height - 20]], "#000", 1.5)];
}

function byName([a], [b]) {
  return a.length - b.length || (a < b ? -1 : 1);
}

// Each row is a robot's name, its legs and any waits. `describe` gives a leg's name, and whether it is work.
function drawRows(pen, rows, x, height, describe) {
  const pitch = Math.min(28, (height - 22) / rows.length);
  rows.forEach(([name, legs, waits = []], row) => {
    const y = (row + 0.5) * pitch;
    if (row % Math.ceil(13 / pitch) === 0 && y >= 5) label(pen, name.slice(0, 9), 58, y + 4, "right");
    if (row % Math.ceil(1 / pitch) !== 0) return; // no screen could show it
    pen.fillStyle = COLOURS.grey;
    pen.fillRect(x(legs[0].departure), y - 0.5, x(legs.at(-1).leaving) - x(legs[0].departure), Math.min(1, pitch / 3));
    let from = null; // where the bar in hand began: bars too close to tell apart are drawn as one
    legs.forEach((leg, index) => {
      const [start, end, next] = [x(leg.arrival), x(leg.leaving), legs[index + 1]];
      from ??= start;
      if (next && x(next.arrival) - end < 0.3 && end - start < 20) return;
      const [text, isWork] = describe(leg);
      const thickness = Math.max(1, (isWork ? 0.75 : 0.35) * pitch);
      pen.fillStyle = isWork ? COLOURS.orange : COLOURS.green;
      pen.fillRect(from, y - thickness / 2, end - from, thickness);
      from = null;
      if (isWork && pitch >= 15 && pen.measureText(text).width < end - start - 4) label(pen, text, start + 2, y + 4, "left");
    });
    for (const wait of waits) drawWaitBar(pen, wait, x, y, pitch);
  });
}

// It is hollow, where work is solid, and says whom the wait is for in as many words as fit.
function drawWaitBar(pen, wait, x, y, pitch) {
  const [start, width, thickness] = [x(wait.start), x(wait.end) - x(wait.start), Math.max(1, 0.6 * pitch)];
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [pitch >= 8 ? "#f8e8f1" : COLOURS.plum, COLOURS.plum, 1];
  pen.fillRect(start, y - thickness / 2, width, thickness);
  if (pitch >= 8) pen.strokeRect(start + 0.5, y - thickness / 2, width - 1, thickness);
  if (pitch < 15 || !wait.waits_for) return;
  const words = ["waits for ", "for ", ""].map((lead) => lead + wait.waits_for).find((text) => pen.measureText(text).width < width - 4);
  if (words) label(pen, words, start + 2, y + 4, "left");
}

function waitsByRobot(waits) {
  const lists = new Map(waits.map((wait) => [wait.robot, []]));
  for (const wait of waits) lists.get(wait.robot).push(wait);
  return lists;
}
