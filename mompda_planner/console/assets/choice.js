// The front: what each plan costs and saves against the one in force, and sending it.

function limitInWords(limit) {
  return `Later plans keep to a limit of ${robots(limit)}, unless so few cannot finish the tasks.`;
}

function frontChooser(state) {
  const slider = byId("pick");
  let [data, inForce] = [null, null];
  // Numbers of robots, as fronts change. Only a click or the slider changes what Send would send.
  let [wanted, pointed] = [null, null];
  const planFor = (count) => data.plans.findLast((plan) => plan.robots <= count) ?? data.plans[0];
  const shown = () => planFor(wanted ?? (inForce?.basis ?? inForce)?.robots ?? Infinity);
  const isInForce = (plan) => plan.robots === (inForce?.basis ?? inForce)?.robots;
  const others = () => (data.plans.length > 1 ? "Pick another point to compare." : "No other plan is on offer.");

  function trade(plan) {
    const say = (seconds) => spoken(Math.max(0, seconds), state.units);
    const caveat = state.status.robot_radius ? ", ignoring traffic" : "";
    if (data.objective === "damage") return tradeInDamage(plan, caveat);
    if (!inForce) return `${robots(plan.robots)} would take ${say(plan.makespan)}${caveat}.`;
    if (isInForce(plan)) return `In force: ${robots(inForce.robots)}, done ${dueIn(state, state.plan.makespan)}${inForce.basis ? " with traffic" : ""}. ${others()}`;
    // The front ignores traffic, so its plans are compared with each other.
    const [added, saved] = [plan.robots - inForce.robots, (inForce.basis ?? inForce).makespan - plan.makespan];
    const cost = `${Math.abs(added)} ${added > 0 ? "more" : "fewer"} than now`;
    if (Math.abs(saved) < 0.005 * plan.makespan) return `${robots(plan.robots)}, ${cost}, would finish no sooner or later: in about ${say(plan.makespan)}${caveat}.`;
    // Only the plan in force has been under way since the front was found.
    return `${robots(plan.robots)}, ${cost}, would finish ${say(Math.abs(saved))} ${saved >= 0 ? "sooner" : "later"}: in about ${say(plan.makespan)}${caveat}.`;
  }

  // A front may be newer than the plan in force, so its plans are compared with each other.
  function tradeInDamage(plan, caveat) {
    if (!inForce) return `With ${robots(plan.robots)}, the damage would be ${amount(plan.damage)}${caveat}.`;
    if (isInForce(plan)) return `In force: ${robots(inForce.robots)}, with a damage of ${amount(inForce.damage)}. ${others()}`;
    const now = data.plans.findLast((other) => other.robots <= inForce.robots) ?? inForce;
    const [added, share] = [plan.robots - inForce.robots, plan.damage / now.damage - 1];
    const change = Math.abs(share) < 0.005 ? "about the same" : `${number(100 * Math.abs(share))}% ${share < 0 ? "less" : "more"}`;
    return `With ${robots(plan.robots)}, ${Math.abs(added)} ${added > 0 ? "more" : "fewer"} than now, the damage would be ${change}: ${amount(plan.damage)}${caveat}.`;
  }

  function inWords(plan) {
    return trade(plan) + (plan.late && !isInForce(plan) ? ` ${sentence(counted(plan.late, "task"))} would be late.` : "");
  }

  // Why no plan can be sent at present, if none can.
  function hindrance() {
    if (!state.online) return "No plan can be sent without a connection.";
    if (isHeld(state)) return "Resume the mission before you send another plan.";
    return state.status.mode === "running" ? "" : "No plan can be sent until the planner runs.";
  }

  function describe() {
    if (!data || !state.front) return;
    const plan = shown();
    const looked = pointed === null ? plan : planFor(pointed);
    setText(byId("trade"), inWords(looked) + (looked === plan || isInForce(looked) ? "" : " Click to pick it."));
    setText(byId("hindrance"), hindrance());
    setText(byId("send"), isInForce(plan) ? "Send…" : `Send ${robots(plan.robots)}…`);
    byId("send").disabled = Boolean(hindrance()) || isInForce(plan);
    const limit = robotLimit(state);
    byId("limit").hidden = limit === null;
    setText(byId("limit-words"), limit === null ? "" : limitInWords(limit));
    byId("lift").disabled = Boolean(hindrance());
  }

  function draw() {
    byId("choice").hidden = !state.front;
    byId("no-front").hidden = Boolean(state.front);
    data = state.front && { ...state.front.axis, plans: state.front.plans.map((plan) => ({ ...plan, robots: plan.robots_used })) };
    if (!data) return;
    showAll(".by-makespan", data.objective !== "damage");
    showAll(".by-damage", data.objective === "damage");
    showAll("#late-key", data.plans.some((plan) => plan.late));
    if (data.objective === "damage") for (const plan of data.plans) plan.floor = 0;
    const used = state.plan?.robots_used;
    const lateStart = hasStarted(state) ? state.plan?.stamp - state.front.stamp : 0;
    inForce = used ? { robots: used, makespan: state.plan.makespan + lateStart, damage: state.plan.damage ?? 0 } : null;
    // Traffic may have left robots out of the plan that was chosen, but has added none.
    if (inForce && state.tracks.size) inForce.basis = data.plans.find((plan) => plan.robots >= used) ?? data.plans.at(-1);
    const height = Math.log10(Math.max((inForce ?? data.plans[0])[data.objective], 1e-9));
    // It may be a little outside the front's range, as with traffic. Far above it, it stands at the edge.
    if (height < data.span[1] + 1) data.span = [Math.min(data.span[0], height - 0.05), Math.max(data.span[1], height + 0.05)];
    drawFront(data, inForce, wanted === null ? null : shown(), pick, point);
    [slider.max, slider.value] = [data.plans.length - 1, data.plans.indexOf(shown())];
    slider.setAttribute("aria-valuetext", trade(shown()));
    describe();
  }

  function pick(index) {
    wanted = data.plans[index].robots;
    draw();
  }

  function point(index) {
    pointed = index === null ? null : data.plans[index].robots;
    describe();
  }

  async function send() {
    const plan = shown();
    if (byId("send").disabled) return;
    if (!(await confirmed(`Send ${robots(plan.robots)}?`, `${inWords(plan)} ${limitInWords(plan.robots)}`, "Send them", "primary"))) return;
    if (await command("select_plan", { policy: `robots:${plan.robots}` }, `Sent the plan for ${robots(plan.robots)}.`)) wanted = null;
    draw();
  }

  async function lift() {
    if (!(await confirmed("Lift the limit?", "The recommended plan is sent now, and later plans may use any number of robots.", "Lift it", "primary"))) return;
    await command("select_plan", { policy: "knee" }, "Sent the recommended plan.");
  }

  slider.oninput = () => pick(slider.valueAsNumber);
  [byId("send").onclick, byId("lift").onclick] = [send, lift];
  return { draw, describe };
}
