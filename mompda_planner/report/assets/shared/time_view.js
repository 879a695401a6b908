// Which part of a plan the charts over time show, and their axis.

const MOST_TIME_ZOOM = 1000; // a report's times are in steps of 1/100,000 of the plan
const AXIS_HEIGHT = 20; // pixels
const TICK_PITCH = 110; // pixels
const TIME_STEPS = [0.001, 0.01, 0.1, 0.2, 0.5, 1, 2, 5, 10, 15, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 10800, 21600, 43200];

// Charts that share a view zoom together. `from` is the share of the plan's time before the left edge, and
// `top` the share of the rows above the upper one. Rows too thin to read grow with the zoom.
function timeView(redraw) {
  const frames = new Map(); // by canvas: its plot's left, top, right and bottom, and the height of all rows
  const self = { zoom: 1, from: 0, top: 0, attach, frame, keepInSight };

  function frame(canvas, box, rowsHeightAt = () => box[3] - box[1]) {
    frames.set(canvas, { box, rowsHeightAt });
    canvas.classList.toggle("zoomed", self.zoom > 1);
  }

  function move(canvas, factor, [dx, dy], [x, y]) {
    if (!frames.has(canvas)) return false;
    const { box: [left, top, right, bottom], rowsHeightAt } = frames.get(canvas);
    const zoom = within(self.zoom * factor, 1, MOST_TIME_ZOOM);
    if (zoom < 1.001 && self.zoom === 1) return false;
    const [across, down, rows] = [within((x - left) / (right - left), 0, 1), y - top, rowsHeightAt(zoom)];
    self.from = within(self.from + across / self.zoom - (across + dx / (right - left)) / zoom, 0, 1 - 1 / zoom);
    if (rows > bottom - top) self.top = within(self.top + down / rowsHeightAt(self.zoom) - (down + dy) / rows, 0, 1 - (bottom - top) / rows);
    self.zoom = zoom < 1.001 ? 1 : zoom;
    redraw();
    return true;
  }

  function reset() {
    Object.assign(self, { zoom: 1, from: 0, top: 0 });
    redraw();
  }

  // Pans to a share of the time, or null, and to a share of the rows. The caller draws.
  function keepInSight(canvas, time, row) {
    if (self.zoom === 1 || !frames.has(canvas)) return;
    const { box, rowsHeightAt } = frames.get(canvas);
    const centred = (start, share, span) => (share === null || (share > start && share < start + span) ? start : within(share - span / 2, 0, Math.max(0, 1 - span)));
    self.from = centred(self.from, time, 1 / self.zoom);
    self.top = centred(self.top, row, (box[3] - box[1]) / rowsHeightAt(self.zoom));
  }

  function attach(canvas, choose) {
    steer(canvas, { move: (...how) => move(canvas, ...how), reset, isWhole: () => self.zoom === 1 }, choose);
  }

  return self;
}

// Returns round times and their labels between two times: of the day, if the plan has a `clock`.
function timeTicks(from, to, count, plan, units) {
  const step = TIME_STEPS.find((size) => (to - from) / size <= count);
  const isOnTheClock = step >= 1 && timeOfDay(plan, 0) !== null;
  const [name, length] = unitFor(to, units);
  const pitch = step ?? length * roundTicks((to - from) / length, count)[1];
  const offset = isOnTheClock ? plan.clock.stretches[0][1] % pitch : 0;
  const first = Math.ceil((from + offset) / pitch);
  const times = Array.from({ length: Math.floor((to + offset) / pitch) - first + 1 }, (_, index) => (first + index) * pitch - offset);
  return times.map((time) => {
    if (isOnTheClock) return [time, timeOfDay(plan, time)];
    if (step && to < 2 * DAY) return [time, tickInWords(time)];
    const value = Number((time / length).toPrecision(6));
    return [time, `${value < 1e6 ? value.toLocaleString("en") : amount(value)} ${name}`];
  });
}

function tickInWords(time) {
  const parts = [[Math.floor(time / 3600), "h"], [Math.floor(time / 60) % 60, "min"], [Number((time % 60).toFixed(3)), "s"]];
  return parts.filter(([value]) => value).map((part) => part.join(" ")).join(" ") || "0";
}

// Paints the axis under a plot's `box`, for a `plan` that has a `makespan` and perhaps a `clock`. Returns
// the `x` of a time, the `timeAt` an x, and `cursor`, which marks a moment.
function timeAxis(pen, [left, top, right, bottom], view, plan, units) {
  const span = (plan.makespan || 1) / view.zoom;
  const from = view.from * (plan.makespan || 1);
  const x = (time) => left + (right - left) * within((time - from) / span, -1e4, 1e4);
  const given = view.zoom === 1 ? plan.clock?.ticks : null;
  let taken = -Infinity; // up to where the labels reach
  for (const [time, text] of given?.length ? given : timeTicks(from, from + span, Math.max(3, (right - left) / TICK_PITCH * 1.5), plan, units)) {
    stroke(pen, [[x(time), top], [x(time), bottom]], COLOURS.grid, 1);
    const half = pen.measureText(text).width / 2;
    const centre = Math.min(x(time), right + 8 - half);
    if (centre - half < taken) continue;
    label(pen, text, centre, bottom + 15, "center");
    taken = centre + half + 8;
  }
  const shows = (time) => x(time) >= left - 0.5 && x(time) <= right + 0.5;
  const cursor = (ink, time) => shows(time) && stroke(ink, [[x(time), top], [x(time), bottom]], "#000", 1.5);
  return { x, shows, cursor, timeAt: (across) => from + (span * (across - left)) / (right - left) };
}

// A flag stands above the plot at each deadline. One that is missed or picked also has a line and a name.
// Each has a `time`, a `text`, `late` and `picked`.
function drawDeadlines(pen, [left, top, right, bottom], axis, deadlines) {
  const shown = deadlines.filter(({ time }) => axis.shows(time)).sort((a, b) => b.picked - a.picked || b.late - a.late);
  const fewLate = shown.filter((deadline) => deadline.late).length <= 10;
  const taken = [];
  for (const { time, late, picked } of [...shown].reverse()) {
    const [x, colour] = [axis.x(time), late ? COLOURS.alarm : COLOURS.grey];
    pen.fillStyle = colour;
    pen.beginPath();
    for (const [dx, dy] of [[-4, -6], [4, -6], [0, 0]]) pen.lineTo(x + dx, top + dy);
    pen.fill();
    if (picked || (late && fewLate) || shown.length <= 3) stroke(pen, [[x, top], [x, bottom]], colour, 1.5, [4, 3]);
  }
  for (const { time, text, late } of shown.slice(0, MOST_LABELS)) {
    const half = pen.measureText(text).width / 2 + 4;
    const centre = within(axis.x(time), Math.min(left, half), right + 8 - half);
    if (taken.some(([other, reach]) => Math.abs(other - centre) < half + reach)) continue;
    taken.push([centre, half]);
    label(pen, text, centre, top - 9, "center", false, late ? COLOURS.alarm : COLOURS.ink);
  }
}
