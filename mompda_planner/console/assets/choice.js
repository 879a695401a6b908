// The front: what each plan costs and saves against the one in force, and sending it.

function frontChooser(state) {
  const slider = byId("pick");
  let [data, inForce, wanted] = [null, null, null]; // `wanted` is a number of robots, as fronts change
  const shown = () => data.plans.findLast((plan) => plan.robots <= (wanted ?? inForce?.robots ?? Infinity)) ?? data.plans[0];

  function trade(plan) {
    const say = (seconds) => spoken(Math.max(0, seconds), state.units);
    const passed = hasStarted(state) ? Math.max(0, state.status.now - state.front.stamp) : 0;
    if (!inForce) return `${robots(plan.robots)} would take ${say(plan.makespan)}.`;
    const [added, saved] = [plan.robots - inForce.robots, inForce.makespan - plan.makespan];
    if (added === 0) return `In force: ${robots(plan.robots)}, done in ${say(inForce.makespan - passed)}. Point at another to compare.`;
    const cost = `${Math.abs(added)} ${added > 0 ? "more" : "fewer"} than now`;
    if (Math.abs(saved) < 0.005 * plan.makespan) return `${robots(plan.robots)}, ${cost}, would finish no sooner or later: in about ${say(plan.makespan)}.`;
    // Only the plan in force has been under way since the front was found.
    return `${robots(plan.robots)}, ${cost}, would finish ${say(Math.abs(saved))} ${saved >= 0 ? "sooner" : "later"}: in about ${say(plan.makespan)}.`;
  }

  function describe() {
    if (!data || !state.front) return;
    setText(byId("trade"), trade(shown()));
    byId("send").disabled = !state.online || shown().robots === inForce?.robots;
  }

  function draw() {
    byId("choice").hidden = !state.front;
    byId("no-front").hidden = Boolean(state.front);
    data = state.front && { ...state.front.axis, plans: state.front.plans.map((plan) => ({ ...plan, robots: plan.robots_used })) };
    if (!data) return;
    data.plans = data.plans.filter((plan) => Math.log10(plan.makespan) <= data.span[1]);
    const used = state.plan?.robots_used;
    const lateStart = hasStarted(state) ? state.plan?.stamp - state.front.stamp : 0;
    inForce = used ? { robots: used, makespan: state.plan.makespan + lateStart } : null;
    const height = Math.log10(Math.max(inForce?.makespan ?? data.plans[0].makespan, 1e-9));
    data.span = [Math.min(data.span[0], height - 0.05), Math.max(data.span[1], height + 0.05)];
    drawFront(data, inForce, wanted === null ? null : shown(), (index) => (point(index), send()), point);
    [slider.max, slider.value] = [data.plans.length - 1, data.plans.indexOf(shown())];
    slider.setAttribute("aria-valuetext", trade(shown()));
    describe();
  }

  function point(index) {
    if (wanted === data.plans[index].robots) return;
    wanted = data.plans[index].robots;
    draw();
  }

  async function send() {
    const plan = shown();
    if (byId("send").disabled) return;
    const after = "Later replans keep to this many robots at most.";
    if (await confirmed(`Send ${robots(plan.robots)}?`, `${trade(plan)} ${after}`, "Send them", "primary")) {
      await command("select_plan", { policy: `robots:${plan.robots}` }, `The plan for ${robots(plan.robots)} is dispatched.`);
    }
    wanted = null;
    draw();
  }

  slider.oninput = () => point(slider.valueAsNumber);
  byId("send").onclick = send;
  return { draw, describe };
}
