// A task or a robot in words: who serves it, when, and with what left.

const MOST_DETAILS = 20;

function placeLink({ kind, id }) {
  return kind === "task" ? thing("task", id) : id;
}

function doing(state, robot) {
  const place = state.open.has(robot.task) ? thing("task", robot.task) : robot.task;
  const station = state.stations.find(({ id }) => id === robot.task);
  if (robot.waits_for) return ["waits for ", thing("robot", robot.waits_for), robot.task ? [robot.queueing ? ", queueing at " : ", on its way to ", place] : ""];
  if (robot.queueing) return ["queueing at ", place];
  if (robot.state === "refilling") return [station?.gives.length > 1 ? "refilling and charging at " : station?.gives[0] === "energy" ? "charging at " : "refilling at ", place];
  if (robot.state === "moving") return robot.task ? ["going to ", place] : "moving";
  if (robot.state === "working") return ["working on ", place];
  return { unheard: "has not reported", lost: "✕ lost: not heard from", failed: "✕ failed" }[robot.state] ?? robot.state;
}

// When an open task will be done, or why it will not.
function outlook(state, { id }) {
  if (state.givenUp.has(id)) return state.completions.has(id) ? "held back" : "given up";
  if (state.completions.has(id)) return dueIn(state, state.completions.get(id));
  return state.leftOut.has(id) ? "cannot be finished" : isHeld(state) ? "on hold" : "not planned yet";
}

function outcome(task) {
  const byWhom = task.status === "done" ? "marked done" : "cancelled";
  return (task.by_operator ? `${byWhom} by an operator` : task.status) + (task.late ? ", late" : "");
}

function deadlineInWords(state, task) {
  if (task.deadline === null) return "";
  if (isOverdue(task)) return " It is overdue.";
  const done = state.givenUp.has(task.id) ? undefined : state.completions.get(task.id);
  const spare = done === undefined ? "" : `: ${margin(task.deadline, done - elapsed(state), state.late.has(task.id), state.units)}`;
  return ` It is due in ${exact(task.deadline, state.units)}${spare}.`;
}

function openTaskStory(state, task) {
  const visits = visitsTo(state, task.id);
  const crew = robotLinks(new Set(visits.map(({ robot }) => robot.id)));
  const explained = { "held back": "It is held back, but not finished,", "given up": "It is given up, as the robots save more elsewhere", "cannot be finished": "It cannot be finished" };
  const words = outlook(state, task);
  const fate = explained[words] ?? (state.completions.has(task.id) ? `It will be done ${words}` : `It is ${words}`);
  const cause = words === "cannot be finished" && state.alerts.find(({ tasks }) => tasks.length === 1 && tasks[0] === task.id)?.text;
  const growth = task.growth_rate ? `, and grows by ${number(task.growth_rate)} a second` : "";
  const details = visits.slice(0, MOST_DETAILS).map(({ robot, visit }, index) => {
    const isThere = robot.state === "working" && robot.task === task.id && visit === visitsAhead(state, robot)[0];
    const isItsFirst = visits.findIndex((other) => other.robot === robot) === index;
    const levels = isItsFirst ? levelsInWords(levelShares(robot), robot.endurance, state.units) : "";
    return [thing("robot", robot.id), ` ${isThere ? "is working on it" : `arrives ${dueIn(state, visit.arrival)}`}, and leaves ${dueIn(state, visit.leaving)}.${levels && ` It now has ${levels}.`}`];
  });
  return {
    lead: [fate, crew.length ? [" by ", crew] : "", `.${cause ? ` ${fullSentence(cause)}` : ""}${deadlineInWords(state, task)} Its demand is ${number(task.demand)}${growth}.`],
    details: visits.length > details.length ? [...details, `And ${counted(visits.length - details.length, "more visit")}.`] : details,
    tone: isLate(state, task) || state.leftOut.has(task.id) ? "error" : "",
    actions: [action("Change…", () => editTask(state, task.id)), action("Mark done", () => endTask(state, task.id, "done")), action("Cancel the task", () => endTask(state, task.id, "cancelled"), "danger")],
  };
}

function endedTaskStory(state, task) {
  const crew = task.served_by.length ? [" It was served by ", robotLinks(task.served_by), "."] : "";
  const measured = task.measured === undefined ? "" : ` A sensor still measures a demand of ${number(task.measured)}.`;
  return {
    lead: [`${sentence(outcome(task))}${task.at === null ? "" : `, ${ago(state, task.at)}`}.`, crew, measured],
    actions: [action("Reopen it", () => reopenTask(state, task.id))],
  };
}

function robotStory(state, robot) {
  const [levels, order, ahead] = [levelsInWords(levelShares(robot), robot.endurance, state.units), orderOf(state, robot.id), visitsAhead(state, robot)];
  const details = ahead.slice(0, MOST_DETAILS).map((visit, index) => {
    const isThere = index === 0 && robot.task === visit.id && (robot.queueing || ["working", "refilling"].includes(robot.state));
    const deed = visit.kind === "task" ? "works" : visit.place.gives.length ? serviceAt(visit.place) : "stays";
    const queue = visit.kind === "station" && !visit.standby ? servedFrom(visit) - visit.arrival : 0;
    const end = visit.kind === "depot" || visit.standby ? "" : `, and leaves ${dueIn(state, visit.leaving)}`;
    return [placeLink(visit), `: ${isThere ? "" : `arrives ${dueIn(state, visit.arrival)}, `}${queue >= QUEUE_FROM ? `queues for ${exact(queue, state.units)}, ` : ""}${deed}${end}.`];
  });
  return {
    lead: ["Now: ", doing(state, robot), ".", levels && ` It has ${levels}.`, robot.battery ? ` Its battery is ${robot.battery}.` : "", order ? ` By order, it is ${order.text}.` : "", ahead.length ? "" : " It has no task ahead."],
    details: ahead.length > details.length ? [...details, `And ${counted(ahead.length - details.length, "more stop")}.`] : details,
    tone: isOut(robot) || robot.battery ? "error" : "",
    actions: [action("Give an order…", () => orderRobot(state, robot.id))],
  };
}

// Returns the story of what is picked, and its `position` if it has one.
function storyOf(state, { kind, id }) {
  const robot = kind === "robot" && state.robots.find((other) => other.id === id);
  const task = kind === "task" && (state.open.get(id) ?? endedTasks(state).find((other) => other.id === id));
  if (robot) return { ...robotStory(state, robot), position: robot.position };
  if (task) return { ...(state.open.has(id) ? openTaskStory : endedTaskStory)(state, task), position: task.position };
  return { lead: `The console knows no such ${kind}.`, actions: [] };
}
