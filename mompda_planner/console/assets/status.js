// The header, which stays in view, and what needs attention.

const MODES = { running: "▶ Running.", paused: "❚❚ Paused.", aborted: "■ Aborted.", silent: "The planner is silent.", inactive: "The planner is not active.", unknown: "Waiting for the planner." };
const ALERTS_AT_FIRST = 4;
let showsAllAlerts = false;

function progressInWords(state) {
  const { plan, status, tasks } = state;
  const count = counted(tasks.length, "open task");
  const leftOut = tasks.filter((task) => state.leftOut.has(task.id)).length;
  if (!(plan?.robots_used > 0 && tasks.length)) return `${count}${status.mode === "running" ? `; ${status.activity}` : ""}.`;
  const fleet = robots(plan.robots_used) + (plan.robots_used === robotLimit(state) ? " (the limit)" : "");
  const horizon = plan.horizon ? ` within ${spoken(plan.horizon, state.units)}` : "";
  const damage = plan.objective === "damage" && plan.damage ? ` Damage${horizon}: ${amount(plan.damage)}.` : "";
  if (leftOut === tasks.length) return `${fleet} on ${count}, and none will be finished.${damage}`;
  const served = leftOut ? `${(tasks.length - leftOut).toLocaleString("en")} of ${count}` : count;
  const unserved = leftOut ? ` ${leftOut.toLocaleString("en")} will not be finished.` : "";
  const unstarted = hasStarted(state) ? "" : " No robot has reported yet.";
  return `${fleet} on ${served}, done ${dueIn(state, plan.makespan)}${state.tracks.size ? " with traffic" : ""}.${unserved}${damage}${unstarted}`;
}

function simulationInWords(simulation) {
  if (!simulation) return "";
  if (simulation.moving === false) return "Simulation: plans are only checked, and no robot moves";
  if (simulation.pace === 0) return "Simulation, with its clock stopped";
  return `Simulation, at ${Math.abs(simulation.pace - 1) < 0.05 ? "" : `${number(simulation.pace)} times `}real time`;
}

function showStatus(state) {
  const { name, mode, objective, simulation } = state.status;
  setText(byId("title"), name || "Mission console");
  document.title = `${state.alerts.length ? `(${state.alerts.length}) ` : ""}${name || "Mission console"}`;
  setText(byId("simulation"), simulationInWords(simulation));
  setText(byId("mode"), MODES[mode] ?? mode);
  setText(byId("progress"), progressInWords(state));
  setText(byId("aim"), `Goal: ${objective === "damage" ? "least damage" : "finish soonest"}…`);
  const focused = [byId("pause"), byId("resume")].includes(document.activeElement);
  [byId("pause").hidden, byId("resume").hidden] = [isHeld(state), !isHeld(state)];
  if (focused) byId(isHeld(state) ? "resume" : "pause").focus();
}

// Hides the legends' entries and the columns that this mission has no use for.
function fitToMission(state) {
  const supplies = new Set(state.stations.flatMap((station) => station.gives));
  const hasBodies = Boolean(state.status.robot_radius);
  showAll(".with-traffic", hasBodies);
  showAll(".without-traffic", !hasBodies);
  showAll(".with-stations", state.stations.length);
  showAll(".with-refills", supplies.has("payload"));
  showAll(".with-charges", supplies.has("energy"));
  showAll(".with-payloads", state.robots.some((robot) => robot.capacity));
  showAll(".with-batteries", state.robots.some((robot) => robot.endurance));
  showAll(".with-deadlines", state.tasks.some((task) => task.deadline !== null));
  showAll(".with-weights", state.status.objective === "damage" || state.tasks.some((task) => task.weight !== 1));
  showAll(".with-late", state.tasks.some((task) => isLate(state, task)));
  showAll("#left-key", state.tasks.some((task) => state.leftOut.has(task.id)));
  showAll(".with-ended", state.ended.length + state.overruled.length);
}

function showAlerts(state) {
  const [problems, warnings] = [true, false].map((isError) => state.alerts.filter(({ level }) => (level === "error") === isError));
  const alerts = [...problems, ...warnings];
  const shown = showsAllAlerts || isOnPaper() ? alerts : alerts.slice(0, ALERTS_AT_FIRST);
  const lines = shown.map(({ level, text, tasks, robots: fleet }) => {
    const links = [...tasks.map((id) => thing("task", id)), ...fleet.map((id) => thing("robot", id))];
    return [`${level === "error" ? "Problem" : "Warning"}: ${text}${/[.?]$/.test(text) ? "" : "."}`, links.length ? [" See ", listed(links, 6), "."] : ""];
  });
  writeEach(byId("alerts"), "li", alerts.length ? lines : ["Nothing."]).forEach((item, index) => (item.className = shown[index]?.level ?? ""));
  const toggle = action(showsAllAlerts ? "Show fewer" : `Show all ${alerts.length}`, () => ((showsAllAlerts = !showsAllAlerts), showAlerts(state)));
  write(byId("alerts-more"), alerts.length > ALERTS_AT_FIRST ? toggle : "");
  setText(byId("alerts-title"), `Needs attention${alerts.length ? ` (${alerts.length})` : ""}`);

  const counts = [[problems, "problem"], [warnings, "warning"]].filter(([some]) => some.length).map(([some, noun]) => counted(some.length, noun));
  byId("header").className = problems.length ? "error" : warnings.length ? "warn" : "";
  byId("trouble").hidden = alerts.length === 0;
  setText(byId("trouble"), `⚠ ${counts.join(", ")}`);
}
