// The charts over time: what each robot does, and each task's demand.
// Each `paint…` returns `show`, which marks a moment, and `thingsAt`, which tells what a click is on.

const LINE_REACH = 12; // pixels within which a click picks a line
const MOST_CURVES_NAMED = 15;
const TALLEST_TIMELINE = 300; // pixels

function rowsOf(timeline) {
  const waits = groupedBy(timeline.traffic?.waits ?? [], (wait) => wait.robot);
  return [...timeline.crewOf].map(([id, crew]) => ({ id, legs: crew.legs, waits: waits.get(id) })).sort((a, b) => nameOrder(a.id, b.id));
}

function deadlinesOf(data, timeline, { picked }) {
  const due = timeline.sites.filter((site) => site.deadline !== null && site.deadline <= timeline.makespan);
  const names = shortNames(due.map((site) => site.id), LONGEST_LABEL);
  const flags = due.map((site) => ({ time: site.deadline, text: `${names.get(site.id)} due`, late: site.late || site.completion === Infinity, picked: isSame(picked, thing("task", site.id)) }));
  return data.deadline !== null && data.deadline < timeline.makespan ? [{ time: data.deadline, text: "deadline", late: true, picked: true }, ...flags] : flags;
}

function paintTimeline(data, timeline, view, focus) {
  const [canvas, rows, deadlines] = [byId("timeline"), rowsOf(timeline), deadlinesOf(data, timeline, focus)];
  showAll("#deadline-key", deadlines.length);
  canvas.style.height = `${timelineHeight(rows.length, deadlines.length > 0, TALLEST_TIMELINE)}px`;
  let chart;
  const show = layered(canvas, (pen) => {
    chart = drawTimeline(pen, canvas, { rows, plan: timeline, units: data.units, view, focus, deadlines });
    return chart.cursor;
  });
  return { show, left: chart.box[0], thingsAt: (point) => [chart.thingAt(point)].filter(Boolean) };
}

// Writes each curve's name above its peak, the highest first, unless another name is in the way.
function namePeaks(pen, sites, pointOf, [left, top, right]) {
  const [names, taken] = [shortNames(sites.map((site) => site.id), LONGEST_LABEL), []];
  const peaks = sites.map((site) => ({ name: names.get(site.id), point: pointOf(site.corners.reduce((most, corner) => (corner[1] > most[1] ? corner : most))) }));
  for (const { name, point: [x, y] } of peaks.sort((a, b) => a.point[1] - b.point[1])) {
    const width = pen.measureText(name).width;
    const [start, line] = [within(x - width / 2, left + 4, right - width), Math.max(y - 4, top + 10)];
    const isInTheWay = (other) => Math.abs(other.line - line) < NAMED_FROM && start < other.end + 4 && other.start < start + width + 4;
    if (x < left || x > right || taken.some(isInTheWay)) continue;
    taken.push({ start, end: start + width, line });
    label(pen, name, start, line, "left");
  }
}

// With something in focus, the scale is that of its tasks, and the others are grey.
function paintDemands(data, timeline, view, focus, left) {
  const [canvas, { sites }] = [byId("demand"), timeline];
  const marked = sites.filter((site) => focus.tasks.has(site.id));
  const peak = 1.08 * (marked.length ? marked : sites).reduce((most, site) => Math.max(most, ...site.corners.map((corner) => corner[1])), 0) || 1;
  const ticks = roundTicks(peak, 4);
  let [axis, y] = [null, null];
  const show = layered(canvas, (pen, width, height) => {
    const box = [Math.max(left, ...ticks.map((level) => 14 + pen.measureText(number(level)).width)), FLAGS_HEIGHT, width - 10, height - AXIS_HEIGHT - 2];
    view.frame(canvas, box);
    axis = timeAxis(pen, box, view, timeline, data.units);
    y = (level) => box[3] - (box[3] - box[1]) * Math.min(level / peak, 1e3);
    for (const level of ticks) {
      stroke(pen, [[box[0], y(level)], [box[2], y(level)]], COLOURS.grid, 1);
      label(pen, number(level), box[0] - 6, y(level) + 4, "right");
    }
    const draw = (site, ...style) => stroke(pen, site.corners.map(([time, level]) => [axis.x(time), y(level)]), ...style);
    clipped(pen, [box[0], box[1] - 2, box[2] + 2, box[3] + 2], () => {
      for (const site of sites) draw(site, marked.length ? "#ccc" : COLOURS.red, sites.length > 100 ? 0.3 : 1.2);
      for (const site of marked) draw(site, COLOURS.red, marked.length > 10 ? 1.2 : marked.length > 1 ? 2 : 3);
    });
    const named = marked.length ? marked : sites;
    if (named.length <= MOST_CURVES_NAMED) namePeaks(pen, named, ([time, level]) => [axis.x(time), y(level)], box);
    drawDeadlines(pen, box, axis, deadlinesOf(data, timeline, focus).filter((deadline) => deadline.picked || deadline.late));
    return axis.cursor;
  });

  function thingsAt([across, down]) {
    const time = Math.max(0, axis.timeAt(across));
    const gap = ({ corners }) => (time > corners.at(-1)[0] ? Infinity : Math.abs(y(valueAt(corners, time)) - down));
    const nearest = sites.reduce((best, site) => (gap(site) < gap(best) ? site : best), sites[0]);
    return nearest && gap(nearest) <= LINE_REACH ? [thing("task", nearest.id)] : [];
  }
  return { show, thingsAt };
}
