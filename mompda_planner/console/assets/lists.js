// The alerts, the tables and the timeline. Rows are changed in place, so that focus and scrolling stay.

const MOST_ROWS = 50;

function setText(node, text) {
  if (node.textContent !== text) node.textContent = text;
}

function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function fullSentence(text) {
  return sentence(text) + (/[.?]$/.test(text) ? "" : ".");
}

// Each row is a key and its cells' texts. With `onPick`, the first cell is a button.
function fillRows(id, rows, onPick) {
  const body = byId(id);
  const heads = body.previousElementSibling.rows[0].cells;
  const wanted = new Set(rows.map(([key]) => String(key)));
  for (const row of [...body.rows]) if (!wanted.has(row.dataset.key)) row.remove();
  const kept = new Map([...body.rows].map((row) => [row.dataset.key, row]));
  rows.forEach(([key, ...texts], index) => {
    let row = kept.get(String(key));
    if (!row) {
      row = document.createElement("tr");
      row.dataset.key = key;
      for (const head of heads) element("td", "", row).className = head.className;
      if (onPick) element("button", "", row.cells[0]).onclick = () => onPick(key);
    }
    if (body.rows[index] !== row) body.insertBefore(row, body.rows[index] ?? null);
    texts.forEach((text, column) => setText(row.cells[column].firstElementChild ?? row.cells[column], String(text)));
  });
}

function found(things, input, more) {
  const words = byId(input).value.trim().toLowerCase();
  const matches = things.filter((thing) => thing.id.toLowerCase().includes(words));
  setText(byId(more), matches.length > MOST_ROWS ? `The first ${MOST_ROWS} of ${matches.length.toLocaleString("en")}. Find others by name.` : "");
  return matches.slice(0, MOST_ROWS);
}

function hasStarted(state) {
  return state.robots.some((robot) => robot.state !== "unheard");
}

// The seconds of the plan in force that have passed.
function elapsed(state) {
  return hasStarted(state) && state.plan ? Math.max(0, state.status.now - state.plan.stamp) : 0;
}

function showAlerts(state) {
  const list = byId("alerts");
  list.replaceChildren();
  for (const { level, text } of state.alerts) {
    const item = element("li", "", list);
    item.className = level;
    element("strong", level === "error" ? "Problem: " : "Warning: ", item);
    item.append(text);
  }
  if (state.alerts.length === 0) element("li", "Nothing.", list);
  setText(byId("alerts-title"), `Needs attention${state.alerts.length ? ` (${state.alerts.length})` : ""}`);
}

function showTables(state, onTask, onRobot) {
  const say = (seconds) => spoken(Math.max(0, seconds), state.units);
  const crews = new Map();
  for (const robot of state.robots) if (robot.state === "working") crews.set(robot.task, (crews.get(robot.task) ?? 0) + 1);
  const atWork = (task) => (task.max_crew ? `${crews.get(task.id) ?? 0} of at most ${task.max_crew}` : crews.get(task.id) ?? "");
  const passed = elapsed(state);
  function outlook({ id }) {
    if (state.givenUp.has(id)) return state.completions.has(id) ? "held back" : "given up";
    if (state.completions.has(id)) return say(state.completions.get(id) - passed);
    return state.leftOut.has(id) ? "left out" : "not planned";
  }
  fillRows("tasks", found(state.tasks, "find-task", "tasks-more").map((task) => [
    task.id, task.id, number(task.demand), number(task.growth_rate), number(task.weight), atWork(task), outlook(task),
    task.deadline === null ? "" : task.deadline < 1e-3 ? "overdue" : say(task.deadline),
  ]), onTask);

  const doings = { moving: "going to", working: "working on", refilling: "refilling at", unheard: "has not reported", lost: "✕ lost", failed: "✕ failed" };
  const doing = (robot) => (robot.queueing ? `queueing at ${robot.task}` : robot.standby && robot.state === "refilling" ? `topping up at ${robot.task}` : `${doings[robot.state] ?? robot.state} ${robot.state.endsWith("ing") ? robot.task : ""}`.trim());
  const heldUp = (robot) => `waits for ${robot.waits_for}${robot.task ? `, ${robot.queueing ? "queueing at" : "on its way to"} ${robot.task}` : ""}`;
  const ordered = (robot) => (orderOf(state, robot.id) ? ` (${orderOf(state, robot.id).text})` : "");
  const fleet = [...state.robots].sort((a, b) => isOut(b) - isOut(a) || Boolean(b.battery) - Boolean(a.battery) || byName([a.id], [b.id]));
  fillRows("robots", found(fleet, "find-robot", "robots-more").map((robot) => [
    robot.id, robot.id, (robot.waits_for ? heldUp(robot) : doing(robot)) + (robot.battery ? ` (battery ${robot.battery})` : "") + ordered(robot),
    ...levelShares(robot).map((share) => (share === null ? "" : `${Math.round(100 * share)}%`)),
  ]), onRobot);
  setText(byId("last-mission"), state.summary ? `The last mission: ${state.summary.text}.` : "");
  fillRows("replans", [...state.replans].reverse().map((plan) => [plan.revision, `${say(state.status.now - plan.stamp)} ago`, plan.robots_used, [plan.reason, ...plan.changes].map(sentence).join("\n")]));
}

function showOverruled(state, onReopen) {
  const words = byId("find-task").value.trim().toLowerCase();
  const tasks = state.overruled.filter((task) => task.id.toLowerCase().includes(words)).slice(0, MOST_ROWS);
  byId("overruled-part").hidden = tasks.length === 0;
  fillRows("overruled", tasks.map((task) => [task.id, `Reopen ${task.id}`, task.status === "done" ? "marked done" : "cancelled", number(task.demand)]), onReopen);
}

// Returns a function that marks the present on the timeline, which is painted once a plan.
function paintTimeline(state) {
  const canvas = byId("timeline");
  const planned = [...state.routes].map(([name, visits]) => [name, visits.filter((visit) => !visit.standby)]).filter(([, visits]) => visits.length && state.plan.robots_used);
  canvas.style.height = `${Math.min(240, 24 + 28 * planned.length)}px`;
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const still = document.createElement("canvas");
  const [pen, back] = [canvas, still].map((surface) => penFor(surface, width, height));
  const waits = waitsByRobot(state.plan?.waits ?? []);
  const rows = planned.map(([name, visits]) => [name, visits.map((visit, index) => ({ ...visit, departure: visits[index - 1]?.leaving ?? 0 })), waits.get(name)]).sort(byName);
  if (rows.length === 0) {
    label(pen, "No robot has work.", 0, 14, "left");
    return () => {};
  }
  const [x, cursor] = timeAxis(back, width, height, state.units, state.plan.makespan);
  drawRows(back, rows, x, height, (leg) => [leg.id, leg.kind === "task"]);
  return () => {
    const now = Math.min(elapsed(state), 1.03 * state.plan.makespan);
    pen.clearRect(0, 0, width, height);
    pen.drawImage(still, 0, 0, width, height);
    pen.fillStyle = "rgb(255 255 255 / 55%)";
    pen.fillRect(x(0), 0, x(now) - x(0), height - 20);
    cursor(pen, now);
  };
}
