// How far the mission has come: what the panels all work out from the state.

const OVERDUE = 1e-3; // seconds; a deadline that has passed is kept just above zero

// Indexes a new plan, and marks the visits that end after their deadlines.
function takePlan(state) {
  const { plan } = state;
  const stations = new Map(state.stations.map((station) => [station.id, station]));
  state.routes = new Map(plan?.routes.map((route) => [route.robot, route.visits]));
  state.tracks = new Map(plan?.tracks.map((track) => [track.robot, track.path]));
  [state.leftOut, state.givenUp, state.late] = [plan?.left_out, plan?.given_up, plan?.late].map((ids) => new Set(ids));
  state.completions = new Map();
  for (const visit of [...state.routes.values()].flat()) {
    visit.place = { service_time: 0, gives: [], ...(visit.kind === "station" && stations.get(visit.id)), id: visit.id, kind: visit.kind };
    if (visit.kind === "task" && !visit.standby) state.completions.set(visit.id, Math.max(visit.leaving, state.completions.get(visit.id) ?? 0));
  }
}

function hasStarted(state) {
  return state.robots.some((robot) => robot.state !== "unheard");
}

function isHeld(state) {
  return state.status.mode === "paused" || state.status.mode === "aborted";
}

// The most robots that plans may use, as Send sets it; null if there is no such limit.
function robotLimit(state) {
  const [kind, limit] = state.status.policy.split(":");
  return kind === "robots" ? Number(limit) : null;
}

// The seconds of the plan in force that have passed.
function elapsed(state) {
  return hasStarted(state) && state.plan ? Math.max(0, state.status.now - state.plan.stamp) : 0;
}

// Counts down to a time of the plan in force.
function dueIn(state, time) {
  const left = time - elapsed(state);
  return left >= 0.5 ? `in ${exact(left, state.units)}` : "any moment now";
}

function ago(state, stamp) {
  return state.status.now - stamp < 1 ? "just now" : `${exact(state.status.now - stamp, state.units)} ago`;
}

function isOverdue(task) {
  return task.deadline !== null && task.deadline <= OVERDUE;
}

function isLate(state, task) {
  return isOverdue(task) || state.late.has(task.id);
}

function isOut(robot) {
  return robot.state === "lost" || robot.state === "failed";
}

// Returns the visits that a robot still has before it.
function visitsAhead(state, robot) {
  const visits = state.routes.get(robot.id) ?? [];
  const done = robot.revision === state.plan?.revision ? robot.visits_done : 0;
  return isOut(robot) ? [] : visits.slice(done).filter((visit) => visit.kind !== "task" || state.open.has(visit.id));
}

// Returns each robot that is at a task or has it ahead, with that visit, in order of arrival.
function visitsTo(state, id) {
  const visits = state.robots.flatMap((robot) => visitsAhead(state, robot).filter((visit) => visit.kind === "task" && visit.id === id).map((visit) => ({ robot, visit })));
  return visits.sort((a, b) => a.visit.arrival - b.visit.arrival);
}

function levelShares(robot) {
  return [[robot.payload, robot.capacity], [robot.energy, robot.endurance]].map(([level, full]) => (full && level !== null ? within(level / full, 0, 1) : null));
}

// The tasks that have ended, the latest first. One that a sensor still measures has that demand as `measured`.
// A console that has restarted knows only those, and not when they ended.
function endedTasks(state) {
  const measured = new Map(state.overruled.map((task) => [task.id, task.demand]));
  const known = new Set(state.ended.map((task) => task.id));
  const older = state.overruled.filter((task) => !known.has(task.id)).map((task) => ({ ...task, at: null, by_operator: true, served_by: [] }));
  return [...state.ended, ...older].filter((task) => !state.open.has(task.id)).map((task) => ({ ...task, measured: measured.get(task.id) }));
}

function focusOf(state, picked) {
  if (picked?.kind === "task") return focusOn(picked, [], visitsTo(state, picked.id).map(({ robot }) => robot.id));
  const robot = state.robots.find((other) => other.id === picked?.id);
  return focusOn(picked, robot ? visitsAhead(state, robot).filter((visit) => visit.kind === "task").map((visit) => visit.id) : []);
}
