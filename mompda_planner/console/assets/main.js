// Keeps the state that the server pushes, and draws what has changed.

const state = { online: false, tasks: [], open: new Map(), ended: [], over: [], robots: [], depots: [], stations: [], zones: [], lifted_zones: [], shapes: [], overruled: [], orders: [] };
const choice = selection(() => [...[...state.tasks, ...state.over].map(({ id }) => thing("task", id)), ...state.robots.map(({ id }) => thing("robot", id))], follow);
const newZone = zoneForm(state, () => map.draw());
const map = liveMap(state, choice, newZone);
const timeline = liveTimeline(state, choice);
const chooser = frontChooser(state);
let marked = ""; // what the timeline's bars last depended on, besides the plan

function tellStory() {
  if (!choice.picked) return choice.tell(null);
  const story = storyOf(state, choice.picked);
  const closeIn = story.position ? [action("Show on the map", () => map.closeIn(story.position))] : [];
  choice.tell({ ...story, actions: state.online ? [...closeIn, ...story.actions] : closeIn });
}

// `news` has the sections that have changed; without it, everything is drawn again.
function draw(news = state) {
  if (!state.status) return;
  const focus = focusOf(state, choice.picked);
  const marks = JSON.stringify([choice.picked, [...focus.robots], isHeld(state), state.tasks.filter((task) => task.deadline !== null).map(isOverdue)]);
  showStatus(state);
  fitToMission(state);
  if ("alerts" in news) showAlerts(state);
  if ("zones" in news || "lifted_zones" in news) showZones(state);
  if ("plan" in news || "front" in news) chooser.draw();
  chooser.describe();
  timeline.draw(focus, "plan" in news || "stations" in news || marks !== marked);
  marked = marks;
  map.draw(focus);
  setText(byId("waiting"), whoWaits(state.robots.filter((robot) => robot.waits_for).map(({ id, waits_for }) => ({ robot: id, waits_for }))));
  showTasks(state, choice.picked);
  showRobots(state, choice.picked);
  showReplans(state);
  showOrders(state);
  tellStory();
  fitTables();
  keepFocus();
}

// Brings what was picked into the zoomed drawings.
function follow() {
  if (choice.picked && state.status) {
    map.keepInSight(storyOf(state, choice.picked).position);
    timeline.keepInSight(choice.picked);
  }
  draw({});
}

function setOnline(online, trouble) {
  state.online = online;
  setText(byId("connection"), trouble);
  document.body.classList.toggle("offline", !online);
  for (const button of document.querySelectorAll(".command")) button.disabled = !online;
  if (!online) draw({});
}

async function take(news) {
  if (news.map) state.image = await picture(news.map);
  Object.assign(state, news);
  if ("tasks" in news) state.open = new Map(state.tasks.map((task) => [task.id, task]));
  if ("zones" in news) state.shapes = state.zones.map(drawable);
  if ("plan" in news || "stations" in news) takePlan(state);
  state.over = endedTasks(state);
  if (!state.online) setOnline(true, "");
  draw(news);
}

function loseTouch(reason) {
  const since = `No connection to the console since ${new Date().toLocaleTimeString()}. What you see is out of date. Trying again…`;
  if (reason || state.online || !state.status && byId("connection").textContent === "Connecting…") setOnline(false, reason ?? since);
}

byId("trouble").onclick = () => (byId("attention").focus({ preventScroll: true }), scrollTo(0, 0));
byId("aim").onclick = () => editAim(state);
byId("pause").onclick = () => command("pause", {}, "Paused. The tasks keep growing.");
byId("resume").onclick = () => command("resume", {}, "Resumed.");
byId("abort").onclick = async () => {
  const consequence = "Every robot stops where it is, every task is cancelled, and the number of robots that you chose is forgotten. To go on afterwards you must resume, and reopen the tasks one by one.";
  if (await confirmed("Abort the mission?", consequence, "Abort it", "danger")) command("abort", {}, "Aborted.");
};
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
window.addEventListener("hashchange", token);
onNewLayout(() => draw());
setOnline(false, "Connecting…");
connect(take, loseTouch);
