// The front's chart: the best plan found for each number of robots.

const EDGE_ROW = 20; // pixels above the axis, for the plans that are beyond it

function isOffChart(plan, data) {
  return Math.log10(plan[data.objective]) > data.span[1];
}

function offChartInWords(data) {
  const off = data.plans.filter((plan) => isOffChart(plan, data));
  if (off.length === 0) return "";
  const least = valueInWords(Math.min(...off.map((plan) => plan[data.objective])), data);
  const fleets = off.length === 1 ? robots(off[0].robots) : `${off[0].robots} to ${robots(off.at(-1).robots)}`;
  return `off the chart: ${fleets}, ${data.objective === "damage" ? "damage " : ""}${least}${off.length > 1 && !least.startsWith("over") ? " or more" : ""}`;
}

// `marked` gets a diamond, and `shown` a ring. If `marked` has traffic, it is tied to its `basis`. A click
// gives `pick` the index of the nearest plan. `point` gets that under the pointer, and null when it leaves.
function drawFront(data, marked, shown, pick, point) {
  const svg = byId("front");
  const { width, height } = svg.getBoundingClientRect();
  const beyond = offChartInWords(data);
  const [left, right, top, bottom] = [78, width - 16, beyond ? 14 + EDGE_ROW : 14, height - 40];
  const [fewest, most] = [Math.min, Math.max].map((end) => end(...data.plans.map((plan) => plan.robots), marked?.robots ?? data.plans[0].robots));
  const x = (count) => left + 14 + (right - left - 14) * (most > fewest ? (count - fewest) / (most - fewest) : 0.5);
  const level = (power) => bottom + (top - bottom) * ((power - data.span[0]) / (data.span[1] - data.span[0]));
  const y = (value) => (Math.log10(value) > data.span[1] ? top - (beyond ? EDGE_ROW : 0) : Math.min(bottom, level(Math.log10(value))));

  function add(tag, attributes, text = "") {
    const made = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
  }

  function drawAxes() {
    for (const power of data.ticks) {
      add("line", { x1: left, x2: right, y1: level(power), y2: level(power), stroke: COLOURS.grid });
      add("text", { x: left - 6, y: level(power) + 4, "text-anchor": "end" }, valueInWords(10 ** Math.min(power, 308), data).replace("over a million", ">1M"));
    }
    if (beyond) add("text", { x: left - 6, y: top - EDGE_ROW + 4, "text-anchor": "end" }, "far more");
    const marks = roundTicks(Math.max(most - fewest, 1), Math.min(Math.max(most - fewest, 1), width / 45));
    const step = Math.max(1, Math.round(marks[1] ?? most - fewest));
    for (let count = Math.ceil(fewest / step) * step; count <= most; count += step) {
      add("text", { x: x(count), y: bottom + 16, "text-anchor": "middle" }, count);
    }
    add("text", { x: (left + right) / 2, y: height - 6, "text-anchor": "middle" }, "robots sent");
  }

  function drawDeadline() {
    const colour = data.plans.some((plan) => plan.makespan <= data.deadline) ? COLOURS.ink : COLOURS.alarm;
    const [line, isBelow] = [y(data.deadline), Math.log10(data.deadline) < data.span[0]];
    add("line", { x1: left, x2: right, y1: line, y2: line, stroke: colour, "stroke-width": 1.5, "stroke-dasharray": "2 3" });
    add("text", { x: left + 4, y: line + (line > bottom - 16 ? -5 : 14), fill: colour, "font-weight": 600 }, `deadline: ${spoken(data.deadline, data.units)}${isBelow ? ", far below" : ""}`);
  }

  svg.replaceChildren();
  svg.setAttribute("viewBox", `0 0 ${width} ${height}`);
  drawAxes();
  if (data.deadline != null) drawDeadline();
  const line = (field) => data.plans.filter((plan) => plan[field] > 0 && y(plan[field]) >= top && y(plan[field]) < bottom).map((plan) => `${x(plan.robots)},${y(plan[field])}`).join(" ");
  add("polyline", { points: line("floor"), fill: "none", stroke: COLOURS.grey, "stroke-width": 2, "stroke-dasharray": "6 4" });
  add("polyline", { points: line(data.objective), fill: "none", stroke: COLOURS.blue, "stroke-width": 2 });
  const spot = (plan) => [x(plan.robots), y(plan[data.objective])];
  for (const plan of data.plans) {
    const [cx, cy] = spot(plan);
    const paint = plan.late ? { fill: "#fff", stroke: COLOURS.alarm, "stroke-width": 2 } : { fill: COLOURS.blue };
    if (isOffChart(plan, data)) add("path", { d: `M${cx},${cy - 5} l4.5,9 h-9 z`, ...paint });
    else add("circle", { cx, cy, r: data.plans.length > 60 ? 2 : 4, ...paint });
  }
  const diamond = (plan) => `M${spot(plan)} m0,-8 l8,8 l-8,8 l-8,-8 z`;
  if (marked?.basis && marked.basis !== marked) {
    const outline = { fill: "none", stroke: COLOURS.red, "stroke-width": 1.5 };
    add("path", { d: `M${spot(marked.basis)} L${spot(marked)}`, "stroke-dasharray": "2 3", ...outline });
    add("path", { d: diamond(marked.basis), ...outline });
  }
  if (marked) add("path", { d: diamond(marked), fill: COLOURS.red });
  if (shown) add("circle", { cx: x(shown.robots), cy: y(shown[data.objective]), r: 11, fill: "none", stroke: "#000", "stroke-width": 2 });
  byId("off-chart-key").hidden = !beyond;
  setText(byId("off-chart"), beyond);

  function nearest(event) {
    const box = svg.getBoundingClientRect();
    const gap = (plan) => distance(spot(plan), [event.clientX - box.left, event.clientY - box.top]);
    const gaps = data.plans.map((plan) => Math.min(gap(plan), plan === marked?.basis ? gap(marked) : Infinity));
    return gaps.indexOf(Math.min(...gaps));
  }
  svg.onclick = (event) => pick(nearest(event));
  svg.onpointermove = (event) => event.pointerType === "mouse" && point?.(nearest(event));
  svg.onpointerleave = () => point?.(null);
}
