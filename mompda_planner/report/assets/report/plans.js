// The front's plans in words, and as a table.

// The chosen plan is shown as it is driven, if it has traffic.
function planAt(data, index) {
  return (index === data.chosen && data.traffic) || data.plans[index];
}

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
  return `${counted(count, "task")} late`;
}

function promiseOf(data) {
  const { traffic, plans, chosen } = data;
  const fleet = traffic.robots === plans[chosen].robots ? "" : `, by ${robots(traffic.robots)}`;
  return valueInWords(traffic[data.objective], data) + fleet + (traffic.late ? `, ${lateTasks(traffic.late)}` : "");
}

function moreRobots(data, index) {
  const [saved, plan] = [saving(data, index), data.plans[index]];
  if (saved) return saved.added === 1 ? `One more robot saves ${saved.text}.` : `The next ${robots(saved.added)} save ${saved.text} each.`;
  if (plan.robots >= data.most_tried) return byId("choices").textContent ? "For larger fleets, see “What more robots would buy”." : "No larger fleet was tried.";
  return `Up to ${robots(data.most_tried)} were tried, and no ${plan.late || data.objective === "damage" ? "better" : "faster"} plan was found.`;
}

function planInWords(data, index) {
  const [plan, byDamage] = [planAt(data, index), data.objective === "damage"];
  if (data.tasks.length === 0) return "There are no tasks, so no robot is needed.";
  const late = plan.late ? `, with ${lateTasks(plan.late)} by ${spoken(plan.lateness, data.units)} in all` : "";
  const floor = plan.floor > 0 ? ` No plan with ${robots(plan.robots)} can take less than ${spoken(plan.floor, data.units)}.` : "";
  const end = data.depots.some((depot) => depot.returns) || plan.left ? "the mission is over" : "the last task is done";
  const result = byDamage ? `the damage is ${amount(plan.damage)}` : `${end} after ${spoken(plan.makespan, data.units)}`;
  const outcome = `With ${robots(plan.robots)}, ${result}${plan.left ? `, with ${counted(plan.left, "task")} left` : ""}`;
  if (plan === data.traffic) return `${outcome}, traffic included${late}. ${plan.cost}`;
  const caveat = data.traffic ? ` These ${byDamage ? "figures" : "times"} ignore traffic. The plan marked ◆ ${byDamage ? "has" : "takes"} ${data.traffic.promise}.` : "";
  return `${outcome}${late}. ${moreRobots(data, index)}${floor}${caveat}`;
}

// What is wrong with a plan that is only being looked at. The chosen plan's troubles head the page.
function troublesOf(data, timeline) {
  const links = (sites) => listed(sites.map((site) => thing("task", site.id)));
  const late = timeline.sites.filter((site) => site.late);
  const [lowest] = lowestBatteries(timeline);
  const troubles = [];
  if (data.deadline !== null && timeline.makespan > data.deadline) troubles.push(["error", `It ends ${spoken(timeline.makespan - data.deadline, data.units)} after the deadline.`]);
  if (late.length) troubles.push(["error", ["Late: ", links(late), "."]]);
  if (lowest?.share < data.nearly_flat) troubles.push(["warn", [thing("robot", lowest.crew.names[0]), ` is down to ${lowInWords(lowest, data)}.`]]);
  return troubles;
}

function fillPlans(data, pick) {
  const cellsOf = (plan, index) => [
    [index === data.chosen ? "◆ " : "", action(String(plan.robots), () => {})],
    valueInWords(plan[data.objective], data) + (plan.late ? `, ${lateTasks(plan.late)}` : ""),
    index === data.chosen && data.traffic ? promiseOf(data) : "",
    planAt(data, index).clock?.end ?? "",
    plan.floor > 0 ? spoken(plan.floor, data.units) : "",
    plan.left,
    saving(data, index)?.text ?? "",
  ];
  const fallsShort = (plan) => plan.late || (data.deadline !== null && plan.makespan > data.deadline);
  fillRows("plans", data.plans.map((plan, index) => ({ key: plan.robots, cells: cellsOf(plan, index), tone: fallsShort(planAt(data, index)) ? "error" : "" })));
  [...byId("plans").rows].forEach((row, index) => {
    row.onclick = () => pick(index);
    // The slider does the same, without a tab stop for every plan.
    Object.assign(row.querySelector("button"), { tabIndex: -1, ariaLabel: `Show the plan for ${robots(data.plans[index].robots)}` });
  });
}

function markPlan(index) {
  [...byId("plans").rows].forEach((row, other) => row.setAttribute("aria-current", other === index));
  revealRow(byId("plans").rows[index]);
}
