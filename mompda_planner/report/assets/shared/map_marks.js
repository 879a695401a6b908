// What stands on a map: walls, places and robots, with their names and what is picked.

const TASKS_AMONG_BODIES = 0.6; // times their usual size, at which they would hide the aisles
const PLACE_RADIUS = 8; // pixels, of a depot or a station
const CLICK_REACH = matchMedia("(pointer: coarse)").matches ? 14 : 6; // pixels beyond a mark
const MOST_CREW_NAMED = 2;

async function picture(map) {
  const image = new Image();
  image.src = map.image;
  await image.decode();
  return image;
}

function drawWalls(pen, map, image, at, zoom) {
  pen.save();
  pen.translate(...at(map.origin));
  pen.scale(zoom, -zoom);
  pen.rotate(map.origin[2]);
  pen.imageSmoothingEnabled = image.width > map.size[0] * zoom;
  pen.imageSmoothingQuality = "high"; // the default skips pixels, and with them thin walls
  pen.drawImage(image, 0, 0, ...map.size);
  pen.restore();
}

function drawScale(pen, zoom, width, height) {
  const bar = roundTicks(Math.max(width, 1) / 3 / zoom, 3).at(-1);
  stroke(pen, [[10, height - 8], [10 + bar * zoom, height - 8]], "#000", 2);
  label(pen, metres(bar), 16 + bar * zoom, height - 4, "left", true);
}

// Its `status` is open, left, done or cancelled. One that is `late` has a square round it.
function drawTask(pen, { point, radius, status, late }) {
  const [[x, y], hasEnded] = [point, status === "done" || status === "cancelled"];
  disc(pen, point, radius, hasEnded ? "#fff" : status === "left" ? COLOURS.grey : COLOURS.red);
  if (hasEnded) {
    [pen.strokeStyle, pen.lineWidth] = [COLOURS.grey, 1];
    pen.stroke();
  }
  if (status === "cancelled") stroke(pen, [[x - radius - 1, y + radius + 1], [x + radius + 1, y - radius - 1]], COLOURS.grey, 1.5);
  if (!late) return;
  [pen.strokeStyle, pen.lineWidth] = [COLOURS.alarm, 2];
  pen.strokeRect(x - radius - 3, y - radius - 3, 2 * radius + 6, 2 * radius + 6);
}

function drawDepot(pen, [x, y]) {
  pen.fillStyle = "#000";
  pen.fillRect(x - 5, y - 5, 10, 10);
}

function drawStation(pen, [x, y]) {
  pen.fillStyle = COLOURS.green;
  pen.fillRect(x - 9, y - 3, 18, 6);
  pen.fillRect(x - 3, y - 9, 6, 18);
}

// Draws a moment of a mission, and returns the marks for `thingsAt`. Tasks, stations and depots each have an
// `id` and a `point`. A task also has its `share` of the largest demand, and what `drawTask` takes.
function drawScene(pen, { tasks, stations, depots, fleet, bodyRadius, focus = focusOn(null) }, width, height) {
  const inSight = ({ point: [x, y] }) => x > -20 && y > -20 && x < width + 20 && y < height + 20;
  const sites = tasks.filter(inSight);
  const few = sites.length <= MOST_LABELS;
  const shrink = Math.min(bodyRadius ? TASKS_AMONG_BODIES : 1, Math.max(0.5, 14 / Math.sqrt(sites.length)));
  for (const site of sites) {
    site.radius = Math.max(few ? 4 : 1.5, shrink * ((few ? 4 : 2) + (few ? 16 : 6) * Math.sqrt(site.share)));
    drawTask(pen, site);
  }
  for (const site of sites.filter(({ id }) => focus.tasks.has(id))) drawFocus(pen, site, isSame(focus.picked, thing("task", site.id)));
  for (const station of stations) drawStation(pen, station.point);
  for (const depot of depots) drawDepot(pen, depot.point);
  const radii = new Map(sites.map((site) => [site.id, site.radius]));
  const crews = drawFleet(pen, fleet.filter(inSight), bodyRadius, (id) => radii.get(id) ?? PLACE_RADIUS);
  const fixed = [...stations, ...depots].filter(inSight).slice(0, MOST_LABELS).map((place) => ({ ...place, radius: PLACE_RADIUS }));
  for (const crew of crews.filter(({ ids }) => focus.robots.size && ids.some((id) => focus.robots.has(id)))) {
    drawFocus(pen, crew, focus.picked.kind === "robot");
  }
  drawLabels(pen, labelsOf(sites, crews, fixed, focus).slice(0, 3 * MOST_LABELS), width, height);
  return { sites, crews };
}

// What is picked has a heavy ring, and what has to do with it a thin one.
function drawFocus(pen, { point, radius }, isPicked) {
  if (isPicked) ring(pen, point, radius + 7, "#ffd500", 6);
  ring(pen, point, radius + (isPicked ? 4 : 3), "#000", isPicked ? 2.5 : 1);
}

const RANKS = { picked: 0, trouble: 1, related: 2, other: 3 };

// Returns the marks that may get a name, those that matter most first.
function labelsOf(sites, crews, fixed, { picked, tasks, robots }) {
  const rankOf = (kind, ids, isFocused, inTrouble) => (picked?.kind === kind && ids.includes(picked.id) ? RANKS.picked : inTrouble ? RANKS.trouble : isFocused ? RANKS.related : RANKS.other);
  const labels = fixed.map((place) => ({ ...place, names: [place.id], rank: RANKS.other }));
  const open = sites.filter((site) => site.status === "open" || site.status === "left").length;
  for (const site of sites) {
    const isFocused = tasks.has(site.id);
    const isAmongFew = (site.status === "open" || site.status === "left" ? open : sites.length) <= 2 * MOST_LABELS;
    if (isFocused || site.late || isAmongFew) labels.push({ ...site, names: [site.id], isFocused, rank: rankOf("task", [site.id], isFocused, site.late), note: site.late ? " (late)" : "" });
  }
  for (const crew of crews) {
    const isFocused = robots.size > 0 && crew.ids.some((id) => robots.has(id));
    if (!(isFocused || crew.out || crews.length <= MOST_LABELS)) continue;
    const rank = rankOf("robot", crew.ids, isFocused, crew.out);
    const names = rank === RANKS.picked ? [picked.id] : crew.ids.length > MOST_CREW_NAMED || crew.isNamed ? [] : crew.ids;
    labels.push({ ...crew, names, isFocused, rank, colour: crew.out ? COLOURS.alarm : COLOURS.blue, note: crew.out ? ` ${crew.out}` : "", isRobot: true });
  }
  return labels.sort((a, b) => a.rank - b.rank);
}

// Writes each name on the first side of its mark where no other name, and no mark that has one, is in the way.
function drawLabels(pen, labels, width, height) {
  const forms = shortNames(labels.flatMap((mark) => mark.names), LONGEST_LABEL);
  const taken = labels.map(({ point: [x, y], radius }) => [x - 0.7 * radius, y - 0.7 * radius, x + 0.7 * radius, y + 0.7 * radius]);
  const isFree = ([left, top, right, bottom]) => top >= 0 && bottom <= height && taken.every((box) => box[0] >= right || box[2] <= left || box[1] >= bottom || box[3] <= top);
  for (const { names, note = "", point: [x, y], radius, rank, isFocused, isRobot, late, colour } of labels.filter((mark) => mark.names.length)) {
    const isPicked = rank === RANKS.picked;
    const text = names.map((name) => forms.get(name)).join(", ") + note;
    pen.font = isPicked ? `bold ${FONT}` : FONT;
    const [half, gap] = [pen.measureText(text).width / 2 + 2, radius + (isPicked ? 12 : isFocused || late ? 7 : 3)];
    const [above, below, right, left] = [[x, y - gap - 7], [x, y + gap + (isRobot ? 12 : 7)], [x + gap + half, y], [x - gap - half, y]];
    const boxes = (isRobot ? [right, below, above, left] : [above, below, left, right]).map(([across, down]) => {
      const centre = within(across, half, width - half);
      return [centre - half, down - 7, centre + half, down + 7];
    });
    const box = boxes.find(isFree) ?? (isPicked ? boxes.find(([, top]) => top >= 0) : null);
    if (!box) continue;
    taken.push(box);
    label(pen, text, box[0] + half, box[1] + 11, "center", true, late ? COLOURS.alarm : (colour ?? COLOURS.ink));
  }
  pen.font = FONT;
}

// Returns the task, or the robots, whose mark is nearest to a click; nothing if none is near.
function thingsAt({ sites, crews }, point) {
  const gap = (mark) => distance(mark.point, point);
  const [hit] = [...crews, ...sites].filter((mark) => gap(mark) <= mark.radius + CLICK_REACH).sort((a, b) => gap(a) / (a.radius + 4) - gap(b) / (b.radius + 4));
  if (!hit) return [];
  if (hit.ids) return [...hit.ids].sort(nameOrder).map((id) => thing("robot", id));
  return sites.filter((site) => distance(site.point, hit.point) < 2).reverse().map((site) => thing("task", site.id));
}
