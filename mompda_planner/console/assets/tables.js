// The tasks, the robots and the log of plans, with whatever is in trouble first.

const LEAST_SHIFT = 0.05; // of the time that a plan takes
const [fillTasks, fillEnded, fillRobots] = ["tasks", "ended", "robots"].map((id) => longTable(id));
const fillReplans = longTable("replans", 20);

function showTasks(state, picked) {
  const isPicked = (task) => isSame(picked, thing("task", task.id));
  const crews = groupedBy(state.robots.filter((robot) => robot.state === "working"), (robot) => robot.task);
  const toneOf = (task) => (isLate(state, task) ? "error" : state.leftOut.has(task.id) ? "warn" : "");
  const rowOf = (task) => {
    const atWork = crews.get(task.id)?.length ?? 0;
    const due = task.deadline === null ? "" : isOverdue(task) ? "overdue" : `in ${exact(task.deadline, state.units)}${isLate(state, task) ? ", will be late" : ""}`;
    const cells = [thing("task", task.id), outlook(state, task), due, task.max_crew ? `${atWork} of at most ${task.max_crew}` : atWork || "", number(task.demand), number(task.growth_rate), number(task.weight)];
    return { key: task.id, cells, tone: toneOf(task) };
  };
  const byTone = groupedBy(state.tasks, toneOf);
  fillTasks(["error", "warn", ""].flatMap((tone) => byTone.get(tone) ?? []), rowOf, isPicked);
  fillEnded(state.over, (task) => ({
    key: task.id,
    cells: [thing("task", task.id), outcome(task) + (task.measured === undefined ? "" : `; a sensor still measures ${number(task.measured)}`), task.at === null ? "" : ago(state, task.at)],
    tone: task.late || task.measured !== undefined ? "warn" : "over",
  }), isPicked);
}

function showRobots(state, picked) {
  const rowOf = (robot) => {
    const [[payload, battery], order] = [levelShares(robot), orderOf(state, robot.id)];
    const cells = [
      thing("robot", robot.id),
      [doing(state, robot), robot.battery ? ` (battery ${robot.battery})` : "", order ? ` (${order.text})` : ""],
      payload === null ? "" : percent(payload),
      battery === null ? "" : `${percent(battery)} (${exact(robot.energy, state.units)})`,
    ];
    return { key: robot.id, cells, tone: isOut(robot) || robot.battery === "flat" ? "error" : robot.battery ? "warn" : "" };
  };
  const fleet = [...state.robots].sort((a, b) => isOut(b) - isOut(a) || Boolean(b.battery) - Boolean(a.battery));
  fillRobots(fleet, rowOf, (robot) => isSame(picked, thing("robot", robot.id)));
}

// How a plan's end stands to that of the plan before it, if it has moved by much.
function shiftInWords(state, plan) {
  const last = state.replans[state.replans.indexOf(plan) - 1];
  if (!(last?.robots_used && plan.robots_used && last.stamp + last.makespan > plan.stamp)) return [];
  const shift = plan.stamp + plan.makespan - last.stamp - last.makespan;
  if (Math.abs(shift) < Math.max(1, LEAST_SHIFT * plan.makespan)) return [];
  return [`it ends ${spoken(Math.abs(shift), state.units)} ${shift > 0 ? "later" : "sooner"} than the plan before`];
}

function showReplans(state) {
  setText(byId("last-mission"), state.summary ? `The last mission: ${state.summary.text}.` : "");
  fillReplans([...state.replans].reverse(), (plan) => {
    // A robot's name may begin in lower case, so a move is left as it is.
    const lines = [...[plan.reason, ...shiftInWords(state, plan), ...plan.changes].map(fullSentence), ...plan.moves.map((move) => `• ${move}.`)];
    return { key: plan.revision, cells: [`${ago(state, plan.stamp)}\n${robots(plan.robots_used)}`, lines.join("\n")] };
  });
}
