// Unpacks the data, and ties the controls to the drawings.

const PLAY_SECONDS = 12;
const SLIDER_STEPS = 1000;
const SETTLE_MS = 200;

// Hides what this mission has no use for.
function fitToMission(data) {
  const byDamage = data.objective === "damage";
  const supplies = new Set(data.stations.flatMap((station) => station.gives));
  showAll(".with-traffic", data.traffic);
  showAll(".by-makespan", !byDamage);
  showAll(".by-damage", byDamage);
  showAll(".with-clock", data.plans[0].clock);
  showAll(".with-stations", data.stations.length);
  showAll(".with-refills", supplies.has("payload"));
  showAll(".with-charges", supplies.has("energy"));
  showAll(".with-batteries", data.depots.some((depot) => depot.full[1]));
  showAll(".with-deadlines", data.tasks.some((task) => task.deadline !== null));
  showAll("#zone-key", data.zones.length);
  showAll("#late-key", data.plans.some((plan) => plan.late));
  setText(byId("objective"), `${byDamage ? "Damage" : "Takes"}${data.traffic ? ", ignoring traffic" : ""}`);
  setText(byId("chosen-key"), `${data.sound ? "recommended" : "the plan above"}${data.traffic ? `: ${data.traffic.promise}` : ""}`);
  if (isLargeFloor(data)) widenMap(data.map);
}

// Hides what the shown plan has no use for.
function fitToPlan(data, index, timeline) {
  const plan = planAt(data, index);
  const traffic = timeline.traffic ? ", with traffic" : data.traffic ? ", ignoring traffic" : "";
  setText(byId("summary"), planInWords(data, index));
  setText(byId("when"), plan.clock?.headline ?? "");
  setText(byId("plan-title"), `The plan for ${robots(plan.robots)}${traffic}`);
  setText(byId("pace"), `The replay shows the plan, not a mission that took place. It fits ${spoken(plan.makespan, data.units)} into ${PLAY_SECONDS} seconds.`);
  const troubles = index === data.chosen ? [] : troublesOf(data, timeline);
  writeEach(byId("plan-alerts"), "li", troubles.map(([, words]) => words)).forEach((item, line) => (item.className = troubles[line][0]));
  showAll(".on-tracks", timeline.traffic);
  showAll(".off-tracks", !timeline.traffic);
  showAll(".with-late", timeline.sites.some((site) => site.late));
  showAll("#left-key", plan.left);
  layOutLevels(timeline);
}

function namedThings(data) {
  const fleet = new Set([...data.plans, ...(data.traffic ? [data.traffic] : [])].flatMap((plan) => plan.crews.flatMap(([names]) => names)));
  for (const [id] of data.traffic?.tracks ?? []) fleet.add(id);
  return [...data.tasks.map((task) => thing("task", task.id)), ...[...fleet].sort(nameOrder).map((id) => thing("robot", id))];
}

function start(data, image) {
  const [picker, slider, button] = [byId("pick"), byId("time"), byId("play")];
  let shown, timeline, focus, showMap, marks, charts, things;
  let [playing, settling] = [null, null];
  const now = () => timeline.makespan * (slider.valueAsNumber / SLIDER_STEPS);
  const choice = selection(() => (things ??= namedThings(data)), follow);
  const showTables = planTables(data);
  const times = timeView(() => (paintCharts(), showMoment()));
  const map = mapView(byId("map"), {
    wholeView: (width, height) => viewOf(data.bounds, width, height, data.map ? 30 : 80),
    redraw: () => (paintTheMap(), showMap(now())),
    choose: (point) => choice.pickAmong(thingsAt(marks, point)),
  });

  function showMoment() {
    const time = now();
    const done = timeline.sites.filter((site) => site.completion <= time).length;
    const [elapsed, onTheClock] = [timeline.makespan < 60 ? spoken(time, data.units) : exact(time, data.units), timeOfDay(timeline, time)];
    byId("clock").textContent = `${onTheClock ? `${onTheClock} (${elapsed})` : elapsed}, ${done} of ${timeline.sites.length} done`;
    slider.setAttribute("aria-valuetext", byId("clock").textContent);
    if (timeline.traffic) byId("waiting").textContent = whoWaits(waitsAt(timeline.traffic, time));
    showMap(time);
    for (const chart of Object.values(charts)) chart?.show(time);
  }

  function paintTheMap() {
    showMap = paintMap(data, timeline, image, map.current(), focus, (drawn) => (marks = drawn));
  }

  function paintCharts() {
    const rows = paintTimeline(data, timeline, times, focus);
    const [payload, energy] = [0, 1].map((supply) => paintLevels(data, timeline, times, focus, supply));
    charts = { timeline: rows, demand: paintDemands(data, timeline, times, focus, rows.left), payload, energy };
  }

  function story() {
    const { kind, id } = choice.picked;
    const place = () => placeOfThing(timeline, choice.picked, now());
    const words = kind === "task" ? taskStory(data, timeline, id) : robotStory(data, timeline, id);
    return { ...words, actions: place() ? [action("Show on the map", () => map.closeIn(place()))] : [] };
  }

  function paint() {
    paintDrawings();
    paintWords();
  }

  function paintDrawings() {
    const basis = data.plans[data.chosen];
    focus = focusOf(timeline, choice.picked);
    drawFront(data, data.traffic ? { ...data.traffic, basis } : basis, planAt(data, shown), pickPlan);
    paintTheMap();
    paintCharts();
    showMoment();
  }

  function paintWords() {
    showTables(timeline, choice.picked);
    choice.tell(choice.picked && story());
    fitTables();
  }

  // Brings what was picked into the zoomed drawings.
  function follow() {
    const { picked } = choice;
    if (picked) {
      const [first] = picked.kind === "task" ? visitsTo(timeline, picked.id) : [];
      const ids = rowsOf(timeline).map((row) => row.id);
      const row = ids.indexOf(first?.crew.names[0] ?? picked.id);
      map.keepInSight(placeOfThing(timeline, picked, now()));
      times.keepInSight(byId("timeline"), first ? (first.leg.arrival + first.leg.leaving) / 2 / timeline.makespan : null, row < 0 ? null : (row + 0.5) / ids.length);
    }
    paint();
  }

  function drawPlan(index) {
    [shown, timeline, picker.value] = [index, timelineOf(data, planAt(data, index)), index];
    picker.setAttribute("aria-valuetext", robots(data.plans[index].robots));
    fitToPlan(data, index, timeline);
    paintDrawings();
  }

  function pickPlan(index) {
    drawPlan(index);
    settleOnPlan();
  }

  // While the slider is dragged only the drawings and the summary follow it, so that it keeps up.
  function slideToPlan(index) {
    drawPlan(index);
    clearTimeout(settling);
    settling = setTimeout(settleOnPlan, SETTLE_MS);
  }

  function settleOnPlan() {
    clearTimeout(settling);
    putInAddress({ robots: shown === data.chosen ? null : data.plans[shown].robots });
    paintWords();
    markPlan(shown);
    document.body.dataset.makespan = timeline.makespan;
  }

  function addressedPlan() {
    const index = data.plans.findIndex((plan) => String(plan.robots) === inAddress("robots"));
    return index < 0 ? data.chosen : index;
  }

  function pause() {
    cancelAnimationFrame(playing);
    [playing, button.textContent] = [null, "Play"];
  }

  function seek(time) {
    pause();
    slider.value = SLIDER_STEPS * (time / timeline.makespan);
    showMoment();
    byId("map").scrollIntoView({ block: "nearest" });
  }

  function play() {
    const [from, began] = [slider.valueAsNumber % SLIDER_STEPS, performance.now()];
    button.textContent = "Pause";
    (function frame() {
      slider.value = from + (SLIDER_STEPS * (performance.now() - began)) / (1000 * PLAY_SECONDS);
      showMoment();
      if (slider.valueAsNumber < SLIDER_STEPS) playing = requestAnimationFrame(frame);
      else pause();
    })();
  }

  fitToMission(data);
  if (data.traffic) listWaits(data, seek);
  fillPlans(data, pickPlan);
  for (const id of ["timeline", "demand", ...SUPPLIES]) times.attach(byId(id), (point) => choice.pickAmong(charts[id].thingsAt(point)));
  picker.max = data.plans.length - 1;
  picker.addEventListener("input", () => slideToPlan(picker.valueAsNumber));
  picker.addEventListener("change", settleOnPlan);
  slider.addEventListener("input", () => (pause(), showMoment()));
  button.addEventListener("click", () => (playing === null ? play() : pause()));
  window.addEventListener("hashchange", () => addressedPlan() === shown || pickPlan(addressedPlan()));
  onNewLayout(paint);
  pickPlan(addressedPlan());
  if (choice.picked) byId("plan").scrollIntoView();
}

unpack().then(async (data) => start(data, data.map && (await picture(data.map))));
