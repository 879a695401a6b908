// Adding, changing, ending and reopening a task.

// Opens the form for the task of a name, or for a new one at a position.
function editTask(state, name, position) {
  const current = () => state.open.get(name);
  const [old, form] = [current(), byId("task-form").elements];
  if (!state.online || !(old || position)) return;
  const typical = (field) => state.tasks.map((task) => task[field]).sort((a, b) => a - b)[state.tasks.length >> 1];
  const rounded = (value) => (value === undefined || value === null ? "" : Number(value >= 1000 ? value.toFixed() : value.toPrecision(3)));
  const task = old ?? { id: freshName("task", state.tasks), position, demand: typical("demand"), growth_rate: typical("growth_rate"), deadline: null };
  const [x, y] = task.position.map((part) => Number(part.toFixed(2)));
  const deadline = task.deadline === null ? "" : Math.round(task.deadline);
  const offered = { task: task.id, x, y, demand: rounded(task.demand), growth_rate: rounded(task.growth_rate), deadline, max_crew: task.max_crew ?? "", weight: task.weight ?? 1 };
  for (const [field, value] of Object.entries(offered)) form[field].value = value;
  form.task.readOnly = Boolean(old);
  byId("task-title").textContent = old ? `Change ${old.id}` : "Add a task";
  byId("task-save").textContent = old ? "Save" : "Add it";
  byId("task-error").textContent = "";

  byId("task-form").onsubmit = (event) => {
    event.preventDefault();
    const id = form.task.value;
    const clash = !old && state.open.has(id) ? "A task has this name already." : old && !current() ? "This task has ended meanwhile." : "";
    if (clash) return void (byId("task-error").textContent = clash);
    // What was not touched has gone on changing while the form was open, and has more digits than it shows.
    const now = old && { ...current(), x: current().position[0], y: current().position[1] };
    const value = (field) => (now && form[field].value === String(offered[field]) ? now[field] : form[field].value === "" ? null : form[field].valueAsNumber);
    const due = value("deadline") === 0 ? OVERDUE / 2 : value("deadline");
    const changed = { id, position: [value("x"), value("y"), task.position[2] ?? 0], demand: value("demand"), growth_rate: value("growth_rate"), deadline: due, needs: task.needs, max_crew: value("max_crew"), weight: value("weight") };
    submit("tasks", [changed], "task", `Saved ${id}.`);
  };
  byId("task-dialog").showModal();
  form.demand.select();
}

function endTask(state, id, status) {
  command("tasks", [{ id, status }], status === "done" ? `Marked ${id} as done.` : `Cancelled ${id}.`, () => reopenTask(state, id));
}

// Of a task that ended before it started, the console has only the figures that a sensor still gives.
function reopenTask(state, id) {
  const measured = state.ended.some((task) => task.id === id) ? null : state.overruled.find((task) => task.id === id);
  command("tasks", [{ ...measured, id, status: "open" }], `Reopened ${id}.`);
}
