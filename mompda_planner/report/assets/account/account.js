// The page of an account: its player, and its tables, whose times lead to the replay.

const PACES = [1, 10, 30, 100, 300, 1000, 10000];
const WHOLE_REPLAY = 120; // seconds that it takes at the pace which is offered first, at most
const ROWS_LISTED = 200;

function clock(seconds) {
  const [minutes, second] = [Math.floor(seconds / 60), Math.floor(seconds % 60)];
  return [Math.floor(minutes / 60), minutes % 60, second].map((part, index) => String(part).padStart(index ? 2 : 1, "0")).join(":");
}

// Returns the test of a row. A whole name finds only that name, so that r1 does not find r10.
function finderOf(data, text) {
  const words = text.trim().toLowerCase();
  if (![...data.robots, ...data.tasks].some((thing) => thing.id.toLowerCase() === words)) return (row) => row.some((cell) => cell.toLowerCase().includes(words));
  const whole = new RegExp(`(^|[ '"])${words.replace(/[.*+?^${}()|[\]\\]/g, "\\$&")}($|[ '",:;])`, "i");
  return (row) => row.some((cell) => whole.test(cell));
}

// Returns a function that shows the rows which pass a test.
function addTable({ caption, header, words, rows, times }, onPick) {
  const section = element("section", "", byId("tables"));
  element("h2", caption, section);
  const frame = Object.assign(element("div", "", section), { className: "scroll", tabIndex: 0, role: "region", ariaLabel: caption });
  const table = element("table", "", frame);
  const head = element("tr", "", element("thead", "", table));
  header.forEach((text, column) => Object.assign(element("th", text, head), { scope: "col", className: words[column] ? "words" : "" }));
  const [body, more] = [element("tbody", "", table), element("p", "", section)];
  more.className = "quiet";

  return function show(test, most) {
    const found = [...rows.keys()].filter((index) => test(rows[index]));
    body.replaceChildren();
    for (const index of found.slice(0, most)) {
      const row = element("tr", "", body);
      element("button", rows[index][0], element("td", "", row)).onclick = () => onPick(times[index]);
      rows[index].slice(1).forEach((text, column) => (element("td", text, row).className = words[column + 1] ? "words" : ""));
      header.forEach((text, column) => (row.cells[column].dataset.label = text));
    }
    more.textContent = found.length > most ? `The first ${most.toLocaleString("en")} of ${found.length.toLocaleString("en")}. ` : found.length ? "" : "Nothing.";
    if (found.length > most) element("button", "Show more", more).onclick = () => show(test, 5 * most);
  };
}

async function start() {
  const data = await unpack();
  const [slider, pace, log] = [byId("time"), byId("pace"), data.tables.at(-1)];
  const drawMap = replayMap(data, data.map && (await picture(data.map)), (name) => ((byId("find").value = name), redraw()));
  const times = timeView(() => ((chart = activityChart(data, times, focus)), chart.show(slider.valueAsNumber)));
  let [chart, focus, lastFrame] = [null, null, null];

  // What the finder names is marked on the map and in the chart, and kept in the address.
  function redraw() {
    const name = byId("find").value.trim();
    const kind = data.tasks.some(({ id }) => id === name) ? "task" : data.robots.some(({ id }) => id === name) ? "robot" : null;
    focus = focusOn(kind && thing(kind, name));
    putInAddress(Object.fromEntries(KINDS.map((key) => [key, key === kind ? name : null])));
    chart = activityChart(data, times, focus);
    for (const show of tables) show(finderOf(data, name), isOnPaper() ? Infinity : ROWS_LISTED);
    goTo(slider.valueAsNumber);
    fitTables();
  }

  function goTo(wanted) {
    const time = Math.max(0, Math.min(data.duration, wanted));
    const [open, line] = [drawMap(time, focus), log.rows[lastBefore(log.times, time, Number)]];
    slider.value = time;
    chart.show(time);
    byId("moment").textContent = `${clock(time)}, ${open.toLocaleString("en")} open`;
    byId("latest").textContent = line ? `At ${line[0]}: ${line[2]}.` : "";
  }

  function play(on) {
    const wasPlaying = lastFrame !== null;
    [lastFrame, byId("play").textContent] = on ? [performance.now(), "Pause"] : [null, "Play"];
    if (on && !wasPlaying) requestAnimationFrame(frame);
  }

  function frame() {
    if (lastFrame === null) return;
    goTo(slider.valueAsNumber + (pace.value * (performance.now() - lastFrame)) / 1000);
    play(slider.valueAsNumber < data.duration - 1e-6);
    requestAnimationFrame(frame);
  }

  for (const factor of PACES) pace.add(new Option(`${factor.toLocaleString("en")}×`, factor));
  pace.value = PACES.find((factor) => data.duration / factor <= WHOLE_REPLAY) ?? PACES.at(-1);
  slider.max = data.duration;
  slider.oninput = () => goTo(slider.valueAsNumber);
  byId("play").onclick = () => {
    if (lastFrame === null && slider.valueAsNumber >= data.duration - 1e-6) goTo(0);
    play(lastFrame === null);
  };
  byId("station-key").hidden = data.stations.length === 0;
  showAll("#crew-key", !data.robot_radius);
  byId("robot-key").classList.add(data.robot_radius ? "body" : "robot");
  byId("zone-key").hidden = data.zones.length === 0;
  byId("battery-key").hidden = !data.robots.some((robot) => robot.samples.some((sample) => sample[4] !== null));

  const tables = data.tables.map((table) => addTable(table, (time) => (play(false), goTo(time), byId("map").scrollIntoView())));
  times.attach(byId("activity"), ([x]) => goTo(chart.timeAt(x)));
  byId("find").value = inAddress("task") ?? inAddress("robot") ?? "";
  byId("find").oninput = redraw;
  onNewLayout(redraw);
  redraw();
}

start();
