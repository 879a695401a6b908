// The plan in force over time, with the present marked.

const TALLEST_TIMELINE = 320; // pixels

// Returns a function that draws it. The bars are painted again only if they have `changed`.
function liveTimeline(state, choice) {
  const canvas = byId("timeline");
  let [show, chart, rows, focus] = [() => {}, null, [], null];
  const view = timeView(() => draw(focus, true));

  // A deadline counts down from now, and the chart's times from the plan's making.
  function deadlines() {
    const due = state.tasks.filter((task) => task.deadline !== null);
    const names = shortNames(due.map((task) => task.id), LONGEST_LABEL);
    const flags = due.map((task) => {
      const [time, text] = isOverdue(task) ? [0, "overdue"] : [task.deadline + elapsed(state), "due"];
      return { id: task.id, time, text: `${names.get(task.id)} ${text}`, late: isLate(state, task), picked: isSame(focus.picked, thing("task", task.id)) };
    });
    return flags.filter((flag) => flag.time <= state.plan.makespan);
  }

  function paint() {
    const flags = state.plan?.robots_used ? deadlines() : [];
    const lateFrom = new Map(flags.filter((flag) => flag.late).map((flag) => [flag.id, flag.time]));
    const waits = groupedBy(state.plan?.waits ?? [], (wait) => wait.robot);
    const legsOf = (visits) => visits.filter((visit) => !visit.standby).map((visit, index, planned) => ({ ...visit, departure: planned[index - 1]?.leaving ?? 0, lateFrom: lateFrom.get(visit.id) ?? Infinity }));
    rows = [...state.routes].map(([id, visits]) => ({ id, legs: legsOf(visits), waits: waits.get(id) }));
    rows = rows.filter((row) => row.legs.length && state.plan.robots_used).sort((a, b) => nameOrder(a.id, b.id));
    canvas.style.height = `${timelineHeight(rows.length, flags.length > 0, TALLEST_TIMELINE)}px`;
    show = layered(canvas, (pen) => {
      chart = rows.length ? drawTimeline(pen, canvas, { rows, plan: state.plan, units: state.units, view, focus, deadlines: flags }) : null;
      if (chart) return markPresent;
      label(pen, isHeld(state) ? "The robots are holding." : "No robot has work.", 0, 18, "left");
      return () => {};
    });
  }

  function markPresent(pen, time) {
    const [left, top, right, bottom] = chart.box;
    pen.fillStyle = "rgb(255 255 255 / 50%)";
    pen.fillRect(left, top, within(chart.x(time), left, right) - left, bottom - top);
    chart.cursor(pen, time);
  }

  function draw(newFocus, changed) {
    focus = newFocus;
    if (changed) paint();
    show(Math.min(elapsed(state), state.plan?.makespan ?? 0));
  }

  function keepInSight(picked) {
    const [first] = picked.kind === "task" ? visitsTo(state, picked.id) : [];
    const row = rows.findIndex(({ id }) => id === (first?.robot.id ?? picked.id));
    view.keepInSight(canvas, first ? (first.visit.arrival + first.visit.leaving) / 2 / state.plan.makespan : null, row < 0 ? null : (row + 0.5) / rows.length);
  }

  view.attach(canvas, (point) => choice.pick(chart?.thingAt(point) ?? null));
  return { draw, keepInSight };
}
