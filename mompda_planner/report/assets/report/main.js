// Unpacks the data, and ties the controls to the drawings.

const PLAY_SECONDS = 12;

// The chosen plan is shown as it is driven, if it has traffic.
function planAt(data, index) {
  return (index === data.chosen && data.traffic) || data.plans[index];
}

function describe(data, index) {
  const [plan, found] = [planAt(data, index), data.plans[index]];
  if (data.tasks.length === 0) return "There are no tasks, so no robot is needed.";
  const [saved, byDamage] = [saving(data, index), data.objective === "damage"];
  const more = !saved ? `No ${found.late || byDamage ? "better" : "faster"} plan was found.`
    : saved.added === 1 ? `One more robot saves ${saved.text}.` : `The next ${robots(saved.added)} save ${saved.text} each.`;
  const late = plan.late ? `, with ${lateTasks(plan.late)} by ${spoken(plan.lateness, data.units)} in all` : "";
  const floor = plan.floor > 0 ? ` No plan with ${robots(plan.robots)} can take less than ${spoken(plan.floor, data.units)}.` : "";
  const end = data.depots.some((depot) => depot.returns) || plan.left ? "the mission is over" : "the last task is done";
  const result = byDamage ? `the damage is ${amount(plan.damage)}` : `${end} after ${spoken(plan.makespan, data.units)}`;
  const left = plan.left ? `, with ${plan.left.toLocaleString("en")} task${plan.left === 1 ? "" : "s"} left` : "";
  const outcome = `With ${robots(plan.robots)}, ${result}${left}`;
  if (plan === data.traffic) return `${outcome}, traffic included${late}. ${plan.cost}`;
  const caveat = data.traffic ? ` These ${byDamage ? "figures" : "times"} ignore traffic. The chosen plan ${byDamage ? "has" : "takes"} ${data.traffic.promise}.` : "";
  return `${outcome}${late}. ${more}${floor}${caveat}`;
}

function listRoutes(data, timeline) {
  const places = placesOf(data);
  byId("routes").replaceChildren();
  for (const { names, legs } of byId("listing").open ? timeline.crews : []) {
    element("li", `${names.join(", ")}: ${legs.map((leg) => places[leg.task].id).join(" → ")}`, byId("routes"));
  }
}

function start(data, image) {
  const [picker, slider, button] = [byId("pick"), byId("time"), byId("play")];
  let shown, timeline, panels;
  let playing = null;

  function showMoment() {
    const time = timeline.makespan * (slider.valueAsNumber / 1000);
    const done = timeline.sites.filter((site) => site.completion <= time).length;
    const [elapsed, onTheClock] = [spoken(time, data.units), timeOfDay(timeline, time)];
    byId("clock").textContent = `${onTheClock ? `${onTheClock} (${elapsed})` : elapsed}, ${done} of ${timeline.sites.length} done`;
    slider.setAttribute("aria-valuetext", byId("clock").textContent);
    if (timeline.traffic) byId("waiting").textContent = whoWaits(waitsAt(timeline.traffic, time));
    for (const show of panels) show(time);
  }

  function paint() {
    showLevelsPanels(timeline);
    const basis = data.plans[data.chosen];
    drawFront(data, data.traffic ? { ...data.traffic, basis } : basis, planAt(data, shown), pick);
    panels = [mapPanel(data, timeline, image), timelinePanel(data, timeline), demandPanel(data, timeline, byId("task").selectedIndex - 1)];
    panels.push(levelsPanel(data, timeline, 0), levelsPanel(data, timeline, 1));
    showMoment();
  }

  function pick(index) {
    const plan = planAt(data, index);
    [shown, timeline, picker.value] = [index, timelineOf(data, plan), index];
    const caveat = timeline.traffic ? ", with traffic" : data.traffic ? ", ignoring traffic" : "";
    picker.setAttribute("aria-valuetext", `${robots(plan.robots)}, ${valueInWords(plan[data.objective], data)}${caveat}`);
    byId("summary").textContent = describe(data, index);
    byId("when").textContent = plan.clock?.headline ?? "";
    byId("plan-title").textContent = `The plan for ${robots(plan.robots)}${caveat}`;
    for (const part of document.querySelectorAll(".on-tracks")) part.hidden = !timeline.traffic;
    byId("robot-key").hidden = Boolean(timeline.traffic);
    const rows = [...byId("plans").rows];
    rows.forEach((row, other) => row.setAttribute("aria-current", other === index));
    const box = byId("plans").closest(".scroll");
    if (Math.abs(rows[index].offsetTop - box.scrollTop - box.clientHeight / 2) > box.clientHeight / 2 - 30) {
      box.scrollTop = rows[index].offsetTop - box.clientHeight / 2;
    }
    listRoutes(data, timeline);
    paint();
    document.body.dataset.makespan = timeline.makespan;
  }

  function pause() {
    cancelAnimationFrame(playing);
    [playing, button.textContent] = [null, "Play"];
  }

  function seek(time) {
    pause();
    slider.value = 1000 * (time / timeline.makespan);
    showMoment();
    byId("map").scrollIntoView({ block: "nearest" });
  }

  function play() {
    const [from, began] = [slider.valueAsNumber % 1000, performance.now()];
    button.textContent = "Pause";
    (function frame() {
      slider.value = from + (performance.now() - began) / PLAY_SECONDS;
      showMoment();
      if (slider.valueAsNumber < 1000) playing = requestAnimationFrame(frame);
      else pause();
    })();
  }

  byId("notes").textContent = data.notes.map((note) => `${note[0].toUpperCase()}${note.slice(1)}.`).join(" ");
  byId("chosen-key").textContent = `chosen (${data.policy})${data.traffic ? `: ${data.traffic.promise}` : ""}`;
  for (const part of document.querySelectorAll(".with-traffic")) part.hidden = !data.traffic;
  for (const part of document.querySelectorAll(data.objective === "damage" ? ".by-makespan" : ".by-damage")) part.hidden = true;
  for (const part of document.querySelectorAll(".with-clock")) part.hidden = !data.plans[0].clock;
  byId("clock").classList.toggle("time-of-day", Boolean(data.plans[0].clock));
  if (data.objective === "damage") byId("objective").textContent = "Damage";
  if (isLargeFloor(data)) widenMap(data.map);
  if (data.traffic) listWaits(data, seek);
  for (const name of ["all tasks", ...data.tasks.map((task) => task.id)]) element("option", name, byId("task"));
  for (const key of document.querySelectorAll(".with-stations")) key.hidden = data.stations.length === 0;
  byId("zone-key").hidden = data.zones.length === 0;
  byId("late-key").hidden = !data.plans.some((plan) => plan.late);
  byId("left-key").hidden = !data.plans.some((plan) => plan.left);
  fillTable(data, pick);
  picker.max = data.plans.length - 1;
  picker.addEventListener("input", () => pick(picker.valueAsNumber));
  slider.addEventListener("input", () => (pause(), showMoment()));
  button.addEventListener("click", () => (playing === null ? play() : pause()));
  byId("task").addEventListener("change", paint);
  byId("listing").addEventListener("toggle", () => listRoutes(data, timeline));
  window.addEventListener("resize", paint);
  pick(data.chosen);
}

unpack().then(async (data) => start(data, data.map && (await picture(data.map))));
