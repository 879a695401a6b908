// The timeline: a row for each robot. A row has an `id`, its `legs` and any `waits`. A leg has its
// `departure`, `arrival` and `leaving`, and a `place` with an `id` and a `kind`. A station also has its
// `service_time`, which ends the stay, and what it `gives`. Work after a leg's `lateFrom` is late.

const ROW_PITCH = 28; // pixels, at most
const NAMED_FROM = 13; // pixels of pitch
const FLAGS_HEIGHT = 22; // pixels
const LETTER_WIDTH = 6.6; // pixels, about

function timelineHeight(rowCount, hasDeadlines, most) {
  return AXIS_HEIGHT + 2 + (hasDeadlines ? FLAGS_HEIGHT : 0) + Math.min(isOnPaper() ? 760 : most, ROW_PITCH * Math.max(1, rowCount));
}

// Returns the room for the rows' names, in pixels, and their short forms.
function namesBeside(pen, ids, width) {
  const forms = shortNames(ids, Math.floor(within(0.3 * width, 80, 220) / LETTER_WIDTH));
  const longest = [...forms.values()].sort((a, b) => b.length - a.length).slice(0, 20);
  return [Math.min(width / 2, 14 + 1.08 * Math.max(14, ...longest.map((form) => pen.measureText(form).width))), forms];
}

// Returns the time axis, with the plot's `box`, and `thingAt`, which tells what a click is on.
function drawTimeline(pen, canvas, { rows, plan, units, view, focus, deadlines }) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const [gutter, forms] = namesBeside(pen, rows.map((row) => row.id), width);
  const box = [gutter, deadlines.length ? FLAGS_HEIGHT : 0, width - 10, height - AXIS_HEIGHT - 2];
  const [left, top, right, bottom] = box;
  const pitchAt = (zoom) => Math.min(ROW_PITCH, ((bottom - top) * zoom) / rows.length);
  view.frame(canvas, box, (zoom) => Math.max(1, rows.length * pitchAt(zoom)));
  const pitch = pitchAt(view.zoom);
  const start = top - Math.min(view.top * rows.length * pitch, Math.max(0, rows.length * pitch - (bottom - top)));
  const placed = rows.map((row, index) => ({ ...row, index, y: start + (index + 0.5) * pitch })).filter(({ y }) => y > top - pitch / 2 && y < bottom + pitch / 2);
  const isPicked = (row) => isSame(focus.picked, thing("robot", row.id));

  pen.fillStyle = COLOURS.marker;
  clipped(pen, [0, top, width, bottom], () => {
    for (const row of placed.filter(({ id }) => focus.robots.has(id))) {
      const band = isPicked(row) ? Math.max(pitch, NAMED_FROM) : pitch;
      pen.fillRect(0, row.y - band / 2, width, band);
    }
  });
  const axis = timeAxis(pen, box, view, plan, units);
  clipped(pen, [left - 1, top, right + 1, bottom], () => {
    const stride = Math.ceil(1 / pitch); // no screen could show more rows
    for (const row of placed.filter(({ index }) => index % stride === 0)) drawRow(pen, row, axis.x, pitch, box);
    for (const row of placed.filter(({ id }) => focus.robots.has(id))) {
      if (isPicked(row) && pitch < NAMED_FROM) drawRow(pen, row, axis.x, NAMED_FROM, box);
      if (focus.picked.kind === "task") outlineWork(pen, row, focus.picked.id, axis.x, pitch);
    }
  });
  nameRows(pen, placed, forms, box, focus);
  drawDeadlines(pen, box, axis, deadlines);

  function thingAt([x, y]) {
    const row = y >= top && y <= bottom && rows[Math.floor((y - start) / pitch)];
    if (!row) return null;
    const work = row.legs.filter((leg) => leg.place.kind === "task" && x >= left);
    const isUnder = (reach) => (leg) => axis.x(leg.arrival) - reach <= x && x <= axis.x(leg.leaving) + reach;
    const leg = work.find(isUnder(0)) ?? work.find(isUnder(3));
    return leg ? thing("task", leg.place.id) : thing("robot", row.id);
  }
  return { ...axis, box, thingAt };
}

// Where rows are too thin for all to have a name, those in focus come first.
function nameRows(pen, rows, forms, [left, top, , bottom], focus) {
  const taken = [];
  for (const { id, y } of [...rows].sort((a, b) => focus.robots.has(b.id) - focus.robots.has(a.id))) {
    const line = focus.robots.has(id) ? within(y, top + 5, bottom - 5) : y;
    if (line < top + 5 || line > bottom - 5 || taken.some((other) => Math.abs(other - line) < NAMED_FROM)) continue;
    taken.push(line);
    const draw = () => label(pen, forms.get(id), left - 6, line + 4, "right");
    if (focus.robots.has(id)) inBold(pen, draw);
    else draw();
  }
}

function drawRow(pen, { legs, waits = [], y }, x, pitch, [left, , right]) {
  pen.fillStyle = COLOURS.grey;
  pen.fillRect(x(legs[0].departure), y - 0.5, x(legs.at(-1).leaving) - x(legs[0].departure), Math.min(1, pitch / 3));
  let from = null; // where the bar in hand began: bars too close to tell apart are drawn as one
  legs.forEach((leg, index) => {
    const [start, end, next] = [x(leg.arrival), x(leg.leaving), legs[index + 1]];
    if (end < left || start > right) return void (from = null);
    if (leg.place.kind === "station") drawStationStay(pen, leg, x, y, pitch);
    if (leg.place.kind !== "task") return;
    from ??= start;
    const isLate = leg.leaving > leg.lateFrom;
    if (next?.place.kind === "task" && x(next.arrival) - end < 0.3 && end - start < 20 && !isLate) return;
    const thickness = Math.max(1, 0.75 * pitch);
    pen.fillStyle = COLOURS.orange;
    pen.fillRect(from, y - thickness / 2, end - from, thickness);
    from = null;
    if (isLate) {
      const [since, band] = [Math.min(end - 1, Math.max(start, x(leg.lateFrom))), pitch >= 15 ? 4 : thickness];
      pen.fillStyle = COLOURS.alarm;
      pen.fillRect(since, y + thickness / 2 - band, end - since, band);
    }
    if (pitch >= 15) nameBar(pen, [leg.place.id], Math.max(start, left), Math.min(end, right), y);
  });
  for (const wait of waits) drawWaitBar(pen, wait, x, y, pitch);
}

// Writes the first of some wordings that fits. A part of a name could be another's, so none is cut.
function nameBar(pen, wordings, start, end, y) {
  const words = end - start > 12 && wordings.find((text) => pen.measureText(text).width < end - start - 4);
  if (words) label(pen, words, start + 2, y + 4, "left");
}

function outlineWork(pen, { legs, y }, task, x, pitch) {
  const thickness = Math.max(3, 0.75 * pitch);
  [pen.strokeStyle, pen.lineWidth] = ["#000", 2];
  for (const leg of legs.filter(({ place }) => place.kind === "task" && place.id === task)) {
    pen.strokeRect(x(leg.arrival), y - thickness / 2, Math.max(2, x(leg.leaving) - x(leg.arrival)), thickness);
  }
}

function servedFrom({ arrival, leaving, place }) {
  return Math.max(arrival, leaving - place.service_time);
}

// A queue is hollow. A refill is a blue bar above the line, and a charge a green one below it.
function drawStationStay(pen, leg, x, y, pitch) {
  const [arrival, served, end, half] = [x(leg.arrival), x(servedFrom(leg)), x(leg.leaving), Math.max(1, 0.33 * pitch)];
  if (served - arrival >= 1) {
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [pitch >= 8 ? "#fff" : "#bbb", COLOURS.ink, 1];
    pen.fillRect(arrival, y - half, served - arrival, 2 * half);
    pen.setLineDash([2, 2]);
    if (pitch >= 8) pen.strokeRect(arrival + 0.5, y - half, served - arrival - 1, 2 * half);
    pen.setLineDash([]);
    if (pitch >= 15) nameBar(pen, ["queues"], arrival, served, y);
  }
  for (const supply of leg.place.gives) {
    pen.fillStyle = supply === "energy" ? COLOURS.green : COLOURS.blue;
    pen.fillRect(served, supply === "energy" ? y : y - half, Math.max(1.5, end - served), half);
  }
}

// It is hollow, where work is solid, and says whom the wait is for in as many words as fit.
function drawWaitBar(pen, wait, x, y, pitch) {
  const [start, width, thickness] = [x(wait.start), x(wait.end) - x(wait.start), Math.max(1, 0.6 * pitch)];
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [pitch >= 8 ? "#f8e8f1" : COLOURS.plum, COLOURS.plum, 1];
  pen.fillRect(start, y - thickness / 2, width, thickness);
  if (pitch >= 8) pen.strokeRect(start + 0.5, y - thickness / 2, width - 1, thickness);
  if (pitch >= 15 && wait.waits_for) nameBar(pen, ["waits for ", "for ", ""].map((lead) => lead + wait.waits_for), start, start + width, y);
}
