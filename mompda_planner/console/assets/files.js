// A file of tasks: what it holds is shown before any of it is announced.

const ROWS_PREVIEWED = 100;

// The reader's advice names the command line's flags, and here each of those is a field with a label.
function withLabels(text) {
  return text.replace(/--([a-z-]+)/g, (flag, name) => {
    const field = byId("file-form").elements[name === "layer" ? "sheet" : name.replaceAll("-", "_")];
    return field ? `“${field.labels[0].querySelector("b").textContent}”` : flag;
  });
}

// A text area has one value a line.
function fileQuery(file) {
  const values = [...new FormData(byId("file-form"))].flatMap(([key, text]) => text.split("\n").map((line) => [key, line.trim()]));
  return new URLSearchParams([["name", file.name], ...values.filter(([, value]) => value)]);
}

function readingInWords(state, tasks) {
  const range = (values, say) => [...new Set([Math.min(...values), Math.max(...values)].map(say))].join(" to ");
  const fromDepot = (task) => Math.min(...state.depots.map((depot) => distance(depot.position, task.position)));
  const reach = state.depots.length ? `, ${range(tasks.map(fromDepot), metres)} from the nearest depot` : "";
  const summary = `${counted(tasks.length, "task")} with a demand of ${range(tasks.map((task) => task.demand), number)}${reach}`;
  const ended = new Set(state.over.map((task) => task.id));
  const clashes = [[state.open, "open, and will be replaced"], [ended, "ended, and will be reopened"]].flatMap(([known, fate]) => {
    const names = tasks.filter((task) => known.has(task.id)).map((task) => task.id);
    return names.length ? [`Already ${fate}: ${listed(names).join("")}`] : [];
  });
  return [summary, ...clashes];
}

// The file's tasks are red. The open ones and the depots show whether they lie where they should.
function drawReading(state, tasks) {
  const canvas = byId("file-map");
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const points = [...tasks, ...state.tasks, ...state.depots].map((place) => place.position);
  const [pen, view] = [penFor(canvas, width, height), viewOf(points, width, height, 60)];
  const at = projection(view, width, height);
  const peak = Math.max(...tasks.map((task) => task.demand)) || 1;
  if (state.map && state.image) drawWalls(pen, state.map, state.image, at, view.zoom);
  drawZones(pen, state.shapes, at, view.zoom, width, height);
  for (const task of state.tasks) disc(pen, at(task.position), 3, COLOURS.grey);
  const sites = tasks.map(({ id, position, demand }) => ({ id, point: at(position), share: demand / peak / 4, status: "open" }));
  drawScene(pen, { tasks: sites, stations: [], depots: state.depots.map(({ id, position }) => ({ id, point: at(position) })), fleet: [], bodyRadius: 0 }, width, height);
  drawScale(pen, view.zoom, width, height);
}

function showReading(state, tasks, notes) {
  const coordinate = (value) => value.toLocaleString("en", { maximumFractionDigits: Math.abs(value) < 100 ? 1 : 0, useGrouping: false });
  const due = (task) => (task.deadline === null ? "" : isOverdue(task) ? "overdue" : `in ${exact(task.deadline, state.units)}`);
  writeEach(byId("file-notes"), "li", [...(tasks.length ? readingInWords(state, tasks) : []), ...notes].map((note) => fullSentence(withLabels(note))));
  byId("file-preview").hidden = tasks.length === 0;
  byId("file-due").hidden = !tasks.some((task) => task.deadline !== null);
  fillRows("file-tasks", tasks.slice(0, ROWS_PREVIEWED).map((task) => ({
    key: task.id,
    cells: [task.id, task.position.slice(0, 2).map(coordinate).join(", "), number(task.demand), number(task.growth_rate), due(task)],
  })));
  setText(byId("file-more"), tasks.length > ROWS_PREVIEWED ? `The table has the first ${ROWS_PREVIEWED}, and the map all of them.` : "");
  fitTables();
  if (tasks.length) drawReading(state, tasks);
}

function addFile(state, file) {
  const [form, add, again] = [byId("file-form"), byId("file-add"), byId("file-again")];

  async function read() {
    const mine = (add.reading = {});
    [add.disabled, add.textContent, byId("file-error").textContent] = [true, "Reading…", ""];
    [add.hidden, again.hidden] = [false, true];
    byId("file-title").focus(); // which also brings the result into sight
    showReading(state, [], []);
    const reading = await request(`read_file?${fileQuery(file)}`, file).catch((error) => error);
    if (add.reading !== mine) return;
    if (reading instanceof Error) {
      [byId("file-error").textContent, add.textContent, byId("file-options").open] = [withLabels(reading.message), "Add", true];
      return;
    }
    const count = counted(reading.tasks.length, "task");
    showReading(state, reading.tasks, reading.notes);
    [add.disabled, add.textContent] = [reading.tasks.length === 0, `Add ${count}`];
    add.onclick = () => submit("tasks", reading.tasks, "file", `Added ${count}.`);
  }

  byId("file-title").textContent = `Add the tasks in ${file.name}`;
  form.reset();
  form.onsubmit = (event) => (event.preventDefault(), read());
  // What is shown was read in another way, so it must not be added.
  form.oninput = () => ([add.reading, add.hidden, again.hidden] = [null, true, false]);
  byId("file-options").open = false;
  if (!byId("file-dialog").open) byId("file-dialog").showModal();
  read();
}
