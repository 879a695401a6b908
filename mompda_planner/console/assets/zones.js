// No-fly zones: the list of them, and the form beside the map in which one is drawn or typed.

const MOST_COVERED = 5; // names of each kind
const PREVIEW_MS = 1000; // between looks at what a draft covers, as robots move

// Returns a zone of the API as `drawZones` takes it, with two opposite corners of its box.
function drawable({ id, polygon, holes, position: centre, radius }) {
  if (!polygon) return { id, centre, radius, box: [-radius, radius].map((step) => centre.map((part) => part + step)) };
  const box = [Math.min, Math.max].map((end) => [0, 1].map((axis) => polygon.reduce((best, corner) => end(best, corner[axis]), polygon[0][axis])));
  return { id, rings: [polygon, ...(holes ?? [])], box };
}

function coverInWords({ tasks, robots, depots, stations }) {
  const kinds = [
    [tasks, "task", "left undone until it is lifted"],
    [robots, "robot", "to leave by the nearest way"],
    [depots, "depot", "whose robots will return to its edge"],
    [stations, "station", "not to be used"],
  ];
  const parts = kinds.filter(([names]) => names.length).map(([names, kind, fate]) => {
    const shown = names.slice(0, MOST_COVERED).join(", ") + (names.length > MOST_COVERED ? ", …" : "");
    return `${counted(names.length, kind)} (${shown}), ${fate}`;
  });
  return `${parts.length ? `It covers ${parts.join("; ")}` : "It covers no task and no robot"}. Routes will go round it.`;
}

function showZones(state) {
  const shape = (zone) => (zone.polygon ? `Polygon, ${zone.polygon.length.toLocaleString("en")} corners` : `Circle, radius ${metres(zone.radius)}`);
  byId("zones-part").hidden = state.zones.length + state.lifted_zones.length === 0;
  byId("zone-key").hidden = state.zones.length === 0;
  fillRows("zones", [
    ...state.zones.map((zone) => ({ key: zone.id, cells: [zone.id, shape(zone), action("Lift…", () => liftZone(zone.id))] })),
    ...state.lifted_zones.map((zone) => ({ key: zone.id, cells: [zone.id, "Lifted", action("Put back…", () => putZoneBack(zone))], tone: "over" })),
  ]);
}

async function liftZone(id) {
  const consequence = "Robots may go through it at once, and the tasks in it are planned again.";
  if (await confirmed(`Lift ${id}?`, consequence, "Lift it", "danger")) command("zones", [{ id, lifted: true }], `Lifted ${id}.`);
}

async function putZoneBack(zone) {
  const consequence = await request("zones?preview=true", [zone]).then(({ covers }) => coverInWords(covers), (error) => fullSentence(error.message));
  if (await confirmed(`Put ${zone.id} back?`, consequence, "Put it back", "primary")) command("zones", [zone], `Put ${zone.id} back.`);
}

// Returns the form. `onDraft` is called when what it has on the map changes.
function zoneForm(state, onDraft) {
  const [panel, add] = [byId("zone-form"), byId("zone-add")];
  const form = panel.elements;
  const inDegrees = () => form.units.value === "degrees";
  let fromFile = null; // the file's answer, which takes the place of the fields
  let draft = []; // in metres, as the server last read them
  let [asked, timer] = [null, null];

  // Returns the pairs of numbers in the fields, or throws an error that names a bad line.
  function points() {
    const lines = (form.shape.value === "circle" ? [form.centre.value] : form.corners.value.split("\n")).filter((line) => line.trim());
    return lines.map((line) => {
      const pair = line.trim().replaceAll("−", "-").split(/[\s,;]+/).map(Number);
      if (pair.length === 2 && pair.every(Number.isFinite)) return pair;
      throw new Error(`'${line}' is not two numbers, as in ${inDegrees() ? "39.25, -121.03" : "120, -45.5"}`);
    });
  }

  function goodPoints() {
    try {
      return points();
    } catch {
      return [];
    }
  }

  function lookLikeDegrees() {
    const { origin } = state.status;
    const isNear = ([first, second]) => Math.hypot(first - origin.latitude, second - origin.longitude) < 2;
    return Boolean(origin) && !fromFile && !inDegrees() && goodPoints().some((pair) => isNear(pair) || isNear([pair[1], pair[0]]));
  }

  // Returns the zones to send, or null while the shape is not whole.
  function entered() {
    if (fromFile) return fromFile.zones;
    const [id, places] = [form.zone.value, points().map((pair) => (inDegrees() ? { latitude: pair[0], longitude: pair[1] } : pair))];
    if (state.zones.some((zone) => zone.id === id)) throw new Error("a zone has this name already");
    if (form.shape.value === "polygon") return places.length < 3 ? null : [{ id, crs: "local", polygon: places }];
    return places.length && form.radius.value ? [{ id, crs: "local", position: places[0], radius: form.radius.valueAsNumber }] : null;
  }

  function show(zones, cover, error = "") {
    [draft, add.disabled] = [zones.map(drawable), zones.length === 0];
    setText(byId("zone-cover"), cover);
    setText(byId("zone-error"), error && fullSentence(error));
    onDraft();
  }

  // Nothing can be confirmed until the console has said what the shape covers.
  async function preview() {
    const mine = (asked = {});
    clearTimeout(timer);
    try {
      const zones = entered();
      if (!zones) return show([], "");
      const answer = await request("zones?preview=true", zones);
      if (asked === mine) show(answer.zones, coverInWords(answer.covers) + (lookLikeDegrees() ? " The numbers are read as metres: if they are a latitude and a longitude, choose Degrees." : ""));
    } catch (error) {
      if (asked === mine) show([], "", error.message);
    }
    if (asked === mine && !fromFile) timer = setTimeout(preview, PREVIEW_MS);
  }

  function change() {
    const isCircle = form.shape.value === "circle";
    for (const part of panel.querySelectorAll("[data-shape]")) part.hidden = part.dataset.shape !== form.shape.value;
    for (const part of panel.querySelectorAll(".axes")) part.textContent = inDegrees() ? "latitude, longitude" : "x, y";
    byId("zone-fields").hidden = byId("zone-undo").hidden = Boolean(fromFile);
    const replaced = fromFile?.zones.filter(({ id }) => state.zones.some((zone) => zone.id === id)).length;
    const read = fromFile && [...fromFile.notes, ...(replaced ? [`${replaced} of them will replace zones of the same name`] : [])];
    setText(byId("zone-help"), read ? read.map((note) => fullSentence(note)).join(" ") : isCircle ? "Click the map at its centre and then at its edge, or type it." : "Click the map at each corner in turn, or type them.");
    add.textContent = fromFile?.zones.length > 1 ? `Add ${fromFile.zones.length} zones` : "Add the zone";
    add.disabled = true;
    preview();
  }

  // A click gives metres, so it does not add to what was typed in degrees.
  function place(position) {
    if (inDegrees()) [form.units.value, form.centre.value, form.corners.value] = ["metres", "", ""];
    fromFile = null;
    const [centre] = goodPoints();
    if (form.shape.value === "polygon") form.corners.value = `${form.corners.value.trim()}\n${position.join(", ")}`.trim();
    else if (centre && !form.radius.value) form.radius.value = Number(Math.hypot(position[0] - centre[0], position[1] - centre[1]).toPrecision(3)) || "";
    else [form.centre.value, form.radius.value] = [position.join(", "), ""];
    change();
  }

  function undo() {
    if (form.shape.value === "polygon") form.corners.value = form.corners.value.trim().split("\n").slice(0, -1).join("\n");
    else (form.radius.value ? form.radius : form.centre).value = "";
    change();
  }

  async function readFile(file) {
    asked = null;
    clearTimeout(timer);
    show([], "Reading…");
    try {
      fromFile = await request(`read_zones?${new URLSearchParams({ name: file.name })}`, file);
      change();
    } catch (error) {
      show([], "", error.message);
    }
  }

  function open() {
    panel.reset();
    [fromFile, panel.hidden, form.zone.value] = [null, false, freshName("zone", state.zones)];
    form.units.options[1].disabled = !state.status.origin;
    change();
    // Where there is no room for both, it is the map that must be seen.
    for (const part of [panel, byId("map")]) part.scrollIntoView({ block: "nearest" });
  }

  function close() {
    [asked, panel.hidden] = [null, true];
    clearTimeout(timer);
    show([], "");
    byId("add-zone").focus({ preventScroll: true });
  }

  function draw(pen, at, zoom, width, height) {
    if (panel.hidden) return;
    drawZones(pen, draft, at, zoom, width, height);
    const marks = fromFile || inDegrees() ? [] : goodPoints().map(at);
    stroke(pen, marks, COLOURS.plum, 1.5);
    pen.fillStyle = COLOURS.plum;
    for (const [x, y] of marks) pen.fillRect(x - 4, y - 4, 8, 8);
  }

  panel.onsubmit = async (event) => {
    event.preventDefault();
    if (add.disabled) return;
    try {
      const zones = entered();
      await request("zones", zones);
      close();
      notify(`Added ${zones.length > 1 ? `${zones.length} zones` : zones[0].id}.`);
    } catch (error) {
      setText(byId("zone-error"), fullSentence(error.message));
    }
  };
  byId("zone-fields").oninput = change;
  byId("zone-file").onchange = ({ target }) => (target.files.length && readFile(target.files[0]), (target.value = ""));
  byId("where").onkeydown = (event) => {
    if (event.key !== "Escape" || panel.hidden) return;
    event.preventDefault();
    close();
  };
  [byId("add-zone").onclick, byId("zone-back").onclick, byId("zone-undo").onclick, byId("zone-open").onclick] = [open, close, undo, () => byId("zone-file").click()];
  return { isOpen: () => !panel.hidden, place, draw };
}
