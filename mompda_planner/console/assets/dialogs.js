// Asking the operator: confirmations, a task's form, and a file of tasks.

const NOTICE_MS = 6000;
let noticeTimer;

function notify(text) {
  byId("notice").textContent = text;
  clearTimeout(noticeTimer);
  noticeTimer = setTimeout(() => (byId("notice").textContent = ""), NOTICE_MS);
}

function command(route, body, success) {
  return request(route, body).then(() => notify(success), (error) => notify(`That failed: ${error.message}.`));
}

function confirmed(question, consequence, verb, style) {
  const dialog = byId("confirm");
  [byId("question").textContent, byId("consequence").textContent, byId("agree").textContent] = [question, consequence, verb];
  [byId("agree").className, dialog.returnValue] = [style, ""];
  dialog.showModal();
  return new Promise((resolve) => (dialog.onclose = () => resolve(dialog.returnValue === "yes")));
}

// Sends a dialog's request. It stays open with the reason if that is refused.
async function submit(route, body, kind, success) {
  try {
    const answer = await request(route, body);
    byId(`${kind}-dialog`).close();
    notify(success ?? fullSentence(answer.message));
  } catch (error) {
    byId(`${kind}-error`).textContent = sentence(error.message);
  }
}

function freshName(kind, others) {
  const clock = `${kind} ${new Date().toTimeString().slice(0, 8)}`;
  return others.some((other) => other.id === clock) ? `${clock}.${new Date().getMilliseconds()}` : clock;
}

// Opens the form for the task of a name, or for a new one at a position.
function editTask(state, name, position) {
  const current = () => state.tasks.find((task) => task.id === name);
  const [old, form] = [current(), byId("task-form").elements];
  if (!state.online || !(old || position)) return;
  const typical = (field) => state.tasks.map((task) => task[field]).sort((a, b) => a - b)[state.tasks.length >> 1];
  const rounded = (value) => (value === undefined || value === null ? "" : Number(value.toPrecision(3)));
  const task = old ?? { id: freshName("task", state.tasks), position, demand: typical("demand"), growth_rate: rounded(typical("growth_rate")) };
  const offered = { task: task.id, x: task.position[0], y: task.position[1], demand: rounded(task.demand), growth_rate: task.growth_rate, deadline: rounded(task.deadline), max_crew: task.max_crew ?? "", weight: task.weight ?? 1 };
  for (const [field, value] of Object.entries(offered)) form[field].value = value;
  form.task.readOnly = Boolean(old);
  byId("task-title").textContent = old ? `Change ${old.id}` : "Add a task";
  byId("task-save").textContent = old ? "Save" : "Add it";
  byId("task-error").textContent = "";

  byId("task-form").onsubmit = (event) => {
    event.preventDefault();
    const id = form.task.value;
    const clash = !old && state.tasks.some((other) => other.id === id) ? "A task has this name already." : old && !current() ? "This task has ended meanwhile." : "";
    if (clash) return void (byId("task-error").textContent = clash);
    // What was not touched has gone on changing while the form was open.
    const value = (field) => (old && form[field].value === String(offered[field]) ? current()[field] : form[field].value === "" ? null : form[field].valueAsNumber);
    const place = [form.x.valueAsNumber, form.y.valueAsNumber, task.position[2] ?? 0];
    const changed = { id, position: place, demand: value("demand"), growth_rate: value("growth_rate"), deadline: value("deadline"), needs: task.needs, max_crew: value("max_crew"), weight: value("weight") };
    submit("tasks", [changed], "task", `Saved ${id}.`);
  };
  for (const status of ["done", "cancelled"]) {
    byId(`task-${status}`).hidden = !old;
    byId(`task-${status}`).onclick = () => submit("tasks", [{ id: name, status }], "task", `Marked ${name} as ${status}.`);
  }
  byId("task-dialog").showModal();
  form.demand.select();
}

function editAim(state) {
  const form = byId("aim-form").elements;
  [form.objective.value, form.horizon.value, byId("aim-error").textContent] = [state.status.objective, state.status.horizon ?? "", ""];
  byId("aim-form").onsubmit = (event) => {
    event.preventDefault();
    submit("set_objective", { objective: form.objective.value, horizon: form.horizon.valueAsNumber || 0 }, "aim", "The objective is set.");
  };
  byId("aim-dialog").showModal();
}

// Lifts the order that ended a task, with the figures that its sensor last gave.
function reopenTask(state, name) {
  const { status, ...task } = state.overruled.find((task) => task.id === name);
  command("tasks", [task], `Reopened ${name}.`);
}

// Shows what a file holds before any of it is announced.
function addFile(state, file) {
  const [form, notes, add] = [byId("file-form"), byId("file-notes"), byId("file-add")];

  async function read() {
    const query = new URLSearchParams([["name", file.name], ...[...new FormData(form)].filter(([, value]) => value.trim())]);
    [add.disabled, add.textContent, byId("file-error").textContent] = [true, "Reading…", ""];
    notes.replaceChildren();
    try {
      const reading = await request(`read_file?${query}`, file);
      const open = new Set(state.tasks.map((task) => task.id));
      const replaced = reading.tasks.filter((task) => open.has(task.id)).length;
      const count = `${reading.tasks.length.toLocaleString("en")} task${reading.tasks.length === 1 ? "" : "s"}`;
      const names = reading.tasks.slice(0, 5).map((task) => task.id).join(", ") + (reading.tasks.length > 5 ? ", …" : "");
      for (const note of [`${count}: ${names}`, ...(replaced ? [`${replaced} of them will replace open tasks of the same name`] : []), ...reading.notes]) element("li", sentence(note), notes);
      [add.disabled, add.textContent] = [reading.tasks.length === 0, `Add ${count}`];
      add.onclick = () => submit("tasks", reading.tasks, "file", `Added ${count}.`);
    } catch (error) {
      [byId("file-error").textContent, add.textContent, byId("file-options").open] = [error.message, "Add", true];
    }
  }

  byId("file-title").textContent = `Add the tasks in ${file.name}`;
  form.reset();
  form.onsubmit = (event) => (event.preventDefault(), read());
  byId("file-options").open = false;
  if (!byId("file-dialog").open) byId("file-dialog").showModal();
  read();
}
