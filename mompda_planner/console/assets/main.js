// Keeps the state that the server pushes, and draws what has changed.

const MODES = { running: "▶ Running.", paused: "❚❚ Paused.", aborted: "■ Aborted.", silent: "The planner is silent.", inactive: "The planner is not active.", unknown: "Waiting for the planner." };

const state = { online: false, tasks: [], robots: [], depots: [], stations: [], zones: [], lifted_zones: [], shapes: [], overruled: [], orders: [], leftOut: new Set(), givenUp: new Set(), routes: new Map(), tracks: new Map(), completions: new Map() };
const openTask = (name) => editTask(state, name);
const newZone = zoneForm(state, () => drawMap());
const drawMap = liveMap(state, (position) => editTask(state, null, position), openTask, newZone);
const chooser = frontChooser(state);
let markPresent = () => {};

function showStatus() {
  const { name, mode, activity } = state.status;
  const count = `${state.tasks.length.toLocaleString("en")} open task${state.tasks.length === 1 ? "" : "s"}`;
  const leftOut = state.tasks.filter((task) => state.leftOut.has(task.id)).length;
  const served = leftOut ? `${(state.tasks.length - leftOut).toLocaleString("en")} of ${count}` : count;
  const unserved = leftOut ? ` ${leftOut.toLocaleString("en")} ${state.givenUp.size ? "given up" : "cannot be finished by the robots at hand"}.` : "";
  const within = state.plan?.horizon ? ` within ${spoken(state.plan.horizon, state.units)}` : "";
  const damage = state.plan?.objective === "damage" && state.plan.damage ? ` Damage${within}: ${amount(state.plan.damage)}.` : "";
  const left = state.plan?.robots_used > 0 && state.tasks.length > leftOut ? spoken(Math.max(0, state.plan.makespan - elapsed(state)), state.units) : null;
  const unstarted = left && !hasStarted(state) ? " No robot has reported yet." : "";
  setText(byId("title"), name || "Mission console");
  document.title = `${state.alerts.length ? `(${state.alerts.length}) ` : ""}${name || "Mission console"}`;
  setText(byId("mode"), MODES[mode] ?? mode);
  setText(byId("progress"), left ? `${robots(state.plan.robots_used)} on ${served}, done in ${left}${state.tracks.size ? " with traffic" : ""}.${unserved}${damage}${unstarted}` : `${count}${mode === "running" ? `; ${activity}` : ""}.`);
  setText(byId("aim"), `Objective: ${state.status.objective === "damage" ? "least damage" : "finish soonest"}…`);
  const held = mode === "paused" || mode === "aborted";
  const focused = [byId("pause"), byId("resume")].includes(document.activeElement);
  [byId("pause").hidden, byId("resume").hidden] = [held, !held];
  if (focused) byId(held ? "resume" : "pause").focus();
  byId("station-key").hidden = byId("refill-key").hidden = state.stations.length === 0;
  for (const part of document.querySelectorAll(".with-traffic")) part.hidden = !state.status.robot_radius;
  byId("left-key").hidden = leftOut === 0;
  byId("robot-key").hidden = Boolean(state.status.robot_radius);
  setText(byId("waiting"), whoWaits(state.robots.filter((robot) => robot.waits_for).map(({ id, waits_for }) => ({ robot: id, waits_for }))));
}

// `news` has the sections that have changed; without it, everything is drawn again.
function draw(news = state) {
  if (!state.status) return;
  showStatus();
  if ("alerts" in news) showAlerts(state);
  if ("plan" in news || "front" in news) chooser.draw();
  if ("plan" in news) markPresent = paintTimeline(state);
  chooser.describe();
  markPresent();
  drawMap();
  showTables(state, openTask, (robot) => orderRobot(state, robot));
  showOrders(state);
  if ("zones" in news || "lifted_zones" in news) showZones(state);
  showOverruled(state, (name) => reopenTask(state, name));
}

function setOnline(online, trouble) {
  state.online = online;
  setText(byId("connection"), trouble);
  document.body.classList.toggle("offline", !online);
  for (const button of document.querySelectorAll(".command")) button.disabled = !online;
  chooser.describe();
}

async function take(news) {
  if (news.map) state.image = await picture(news.map);
  Object.assign(state, news);
  if ("zones" in news) state.shapes = state.zones.map(drawable);
  if ("plan" in news) {
    state.routes = new Map(state.plan?.routes.map((route) => [route.robot, route.visits]));
    state.tracks = new Map(state.plan?.tracks.map((track) => [track.robot, track.path]));
    state.leftOut = new Set(state.plan?.left_out);
    state.givenUp = new Set(state.plan?.given_up);
    state.completions = new Map();
    for (const visit of [...state.routes.values()].flat().filter((other) => !other.standby)) state.completions.set(visit.id, Math.max(visit.leaving, state.completions.get(visit.id) ?? 0));
  }
  if (!state.online) setOnline(true, "");
  draw(news);
}

function loseTouch(reason) {
  const since = `No connection to the console since ${new Date().toLocaleTimeString()}. What you see is out of date. Trying again…`;
  if (reason || state.online || !state.status && byId("connection").textContent === "Connecting…") setOnline(false, reason ?? since);
}

byId("aim").onclick = () => editAim(state);
byId("pause").onclick = () => command("pause", {}, "Paused. The tasks keep growing.");
byId("resume").onclick = () => command("resume", {}, "Resumed.");
byId("abort").onclick = async () => {
  const consequence = "Every robot stops where it is, every task is cancelled, and the plan that you sent is forgotten. This cannot be undone.";
  if (await confirmed("Abort the mission?", consequence, "Abort it", "danger")) command("abort", {}, "Aborted.");
};
for (const button of document.querySelectorAll(".close")) button.onclick = () => button.closest("dialog").close();
byId("find-task").oninput = byId("find-robot").oninput = () => draw({});
byId("open").onclick = () => byId("file").click();
byId("file").onchange = (event) => {
  if (event.target.files.length) addFile(state, event.target.files[0]);
  event.target.value = "";
};
document.ondragover = (event) => (event.preventDefault(), document.body.classList.add("dropping"));
document.ondragleave = () => document.body.classList.remove("dropping");
document.ondrop = (event) => {
  event.preventDefault();
  document.ondragleave();
  const { files } = event.dataTransfer;
  if (files.length > 1) notify("Drop one file at a time. A Shapefile's parts go in one zip.");
  else if (files.length) addFile(state, files[0]);
};
window.onresize = () => draw();
setOnline(false, "Connecting…");
connect(take, loseTouch);
