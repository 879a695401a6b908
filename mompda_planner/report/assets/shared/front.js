// The front, as a chart and as a table.

// What the step to the next plan saves, for each robot that it adds. A plan that is less late may
// be worse otherwise, and then saves only lateness.
function saving(data, index) {
  const [plan, next] = [data.plans[index], data.plans[index + 1]];
  if (!next) return null;
  const added = next.robots - plan.robots;
  const saved = (plan[data.objective] - next[data.objective]) / added;
  if (saved <= 0) return { added, text: `${spoken((plan.lateness - next.lateness) / added, data.units)} of lateness` };
  return { added, text: `${valueInWords(saved, data)} (${number(100 * (saved / plan[data.objective]))}%)` };
}

function lateTasks(count) {
  return `${count.toLocaleString("en")} task${count === 1 ? "" : "s"} late`;
}

function promiseOf(data) {
  const { traffic, plans, chosen } = data;
  const fleet = traffic.robots === plans[chosen].robots ? "" : `, by ${robots(traffic.robots)}`;
  return valueInWords(traffic[data.objective], data) + fleet + (traffic.late ? `, ${lateTasks(traffic.late)}` : "");
}

function fillTable(data, pick) {
  data.plans.forEach((plan, index) => {
    const row = element("tr", "", byId("plans"));
    const button = element("button", plan.robots, element("td", index === data.chosen ? "◆ " : "", row));
    button.tabIndex = -1; // the slider does the same, without a tab stop for every plan
    button.setAttribute("aria-label", `Show the plan for ${robots(plan.robots)}`);
    row.addEventListener("click", () => pick(index));
    element("td", valueInWords(plan[data.objective], data) + (plan.late ? `, ${lateTasks(plan.late)}` : ""), row);
    if (data.traffic) element("td", index === data.chosen ? promiseOf(data) : "", row).className = "wraps";
    if (plan.clock) element("td", planAt(data, index).clock.end, row);
    if (data.objective === "damage") element("td", plan.left, row);
    else element("td", plan.floor > 0 ? spoken(plan.floor, data.units) : "", row);
    element("td", saving(data, index)?.text ?? "", row);
  });
}

// `marked` gets a diamond, and `shown` a ring. If `marked` has traffic, it is tied to its `basis`.
// `pick` and `point` get the index of the nearest plan.
function drawFront(data, marked, shown, pick, point) {
  const svg = byId("front");
  const { width, height } = svg.getBoundingClientRect();
  const [left, right, top, bottom] = [92, width - 14, 12, height - 40];
  const [fewest, most] = [Math.min, Math.max].map((end) => end(...data.plans.map((plan) => plan.robots), marked?.robots ?? data.plans[0].robots));
  const x = (count) => left + 10 + (right - left - 10) * (most > fewest ? (count - fewest) / (most - fewest) : 0.5);
  const level = (power) => bottom + (top - bottom) * ((power - data.span[0]) / (data.span[1] - data.span[0]));
  const y = (value) => level(Math.log10(Math.max(value, 1e-9)));

  function add(tag, attributes, text = "") {
    const made = svg.appendChild(document.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    made.textContent = text;
  }

  svg.replaceChildren();
  for (const power of data.ticks) {
    add("line", { x1: left, x2: right, y1: level(power), y2: level(power), stroke: "#e4e4e4" });
    add("text", { x: left - 6, y: level(power) + 4, "text-anchor": "end" }, valueInWords(10 ** Math.min(power, 308), data));
  }
  const marks = roundTicks(Math.max(most - fewest, 1), Math.min(Math.max(most - fewest, 1), width / 60));
  const step = Math.max(1, Math.round(marks[1] ?? most - fewest));
  for (let count = Math.ceil(fewest / step) * step; count <= most; count += step) {
    add("text", { x: x(count), y: bottom + 16, "text-anchor": "middle" }, count);
  }
  add("text", { x: (left + right) / 2, y: height - 6, "text-anchor": "middle" }, `robots used (${data.objective} on a log scale)`);
  const line = (field) => data.plans.filter((plan) => plan[field] > 0).map((plan) => `${x(plan.robots)},${y(plan[field])}`).join(" ");
  add("polyline", { points: line("floor"), fill: "none", stroke: COLOURS.grey, "stroke-width": 2, "stroke-dasharray": "6 4" });
  add("polyline", { points: line(data.objective), fill: "none", stroke: COLOURS.blue, "stroke-width": 2 });
  const spot = (plan) => [x(plan.robots), y(plan[data.objective])];
  for (const plan of data.plans) {
    const [cx, cy] = spot(plan);
    const paint = plan.late ? { fill: "#fff", stroke: COLOURS.blue, "stroke-width": 2 } : { fill: COLOURS.blue };
    add("circle", { cx, cy, r: data.plans.length > 60 ? 2 : 4, ...paint });
  }
  const diamond = (plan) => `M${spot(plan)} m0,-8 l8,8 l-8,8 l-8,-8 z`;
  if (marked?.basis) {
    const outline = { fill: "none", stroke: COLOURS.red, "stroke-width": 1.5 };
    add("path", { d: `M${spot(marked.basis)} L${spot(marked)}`, "stroke-dasharray": "2 3", ...outline });
    add("path", { d: diamond(marked.basis), ...outline });
  }
  if (marked) add("path", { d: diamond(marked), fill: COLOURS.red });
  if (shown) add("circle", { cx: x(shown.robots), cy: y(shown[data.objective]), r: 11, fill: "none", stroke: "#000", "stroke-width": 2 });

  function nearest(event) {
    const box = svg.getBoundingClientRect();
    const gap = ([cx, cy]) => Math.hypot(event.clientX - box.left - cx, event.clientY - box.top - cy);
    const gaps = data.plans.map((plan) => Math.min(gap(spot(plan)), plan === marked?.basis ? gap(spot(marked)) : Infinity));
    return gaps.indexOf(Math.min(...gaps));
  }
  svg.onclick = (event) => pick(nearest(event));
  svg.onpointermove = (event) => point?.(nearest(event));
}
