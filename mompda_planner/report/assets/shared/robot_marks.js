// Robots on a map. Each entry has the `ids` of those that are there, a `point`, a `colour`, and the
// shares of payload and battery as `levels`, each null if there is no such limit. It may also have
// `out` ("lost" or "failed"), `waiting`, `waitsFor`, and `standsAt`: the id of the place where it is.
// Each function returns the marks that it drew: a `point`, a `radius` and the robots' `ids`.

const SMALLEST_BODY = 2.5; // pixels of radius, so that a robot can be seen on any floor
const CREW_RADIUS = 8; // pixels

// Joins the robots whose marks would overlap. A crew shows its lowest levels.
function crewsOf(entries) {
  const [crews, cells, pitch] = [[], new Map(), 2 * CREW_RADIUS];
  const keyOf = (column, row) => column * 1e5 + row;
  for (const entry of entries) {
    const [column, row] = entry.point.map((part) => Math.floor(part / pitch));
    let near = null;
    for (let step = 0; step < 9 && !near; step += 1) {
      const others = cells.get(keyOf(column + (step % 3) - 1, row + Math.floor(step / 3) - 1));
      near = others?.find((crew) => distance(crew.point, entry.point) < pitch - 3);
    }
    if (near) {
      near.ids.push(...entry.ids);
      near.levels = near.levels.map((share, supply) => (share === null ? entry.levels[supply] : Math.min(share, entry.levels[supply] ?? 1)));
      if (entry.colour === COLOURS.blue) near.colour = entry.colour;
      continue;
    }
    const crew = { ids: [...entry.ids], point: entry.point, colour: entry.colour, levels: entry.levels };
    crews.push(crew);
    cells.set(keyOf(column, row), [...(cells.get(keyOf(column, row)) ?? []), crew]);
  }
  return crews;
}

// One robot is a triangle, and several are a disc with their number.
function drawCrews(pen, entries) {
  const crews = crewsOf(entries);
  pen.save();
  [pen.font, pen.textAlign] = ["bold 10px system-ui, sans-serif", "center"];
  for (const crew of crews) {
    const { ids, point: [x, y], colour } = crew;
    crew.radius = ids.length === 1 ? 6 : CREW_RADIUS + 2 * (String(ids.length).length - 1);
    [pen.fillStyle, pen.strokeStyle, pen.lineWidth] = [colour, "#fff", 1];
    pen.beginPath();
    if (ids.length > 1) pen.arc(x, y, crew.radius, 0, 2 * Math.PI);
    else for (const [dx, dy] of [[0, -7], [6, 5], [-6, 5], [0, -7]]) pen.lineTo(x + dx, y + dy);
    pen.fill();
    pen.stroke();
    pen.fillStyle = "#fff";
    if (ids.length > 1) pen.fillText(ids.length, x, y + 3.5);
    drawLevels(pen, [x, y + crew.radius + 1], crew.levels);
  }
  pen.restore();
  return crews;
}

function drawLevels(pen, [x, top], levels) {
  levels.forEach((share, supply) => {
    if (share === null) return;
    pen.fillStyle = "#ccc";
    pen.fillRect(x - 7, top + 3 * supply, 14, 2);
    pen.fillStyle = supply ? COLOURS.green : COLOURS.blue;
    pen.fillRect(x - 7, top + 3 * supply, 14 * share, 2);
  });
}

// Draws discs of a radius in pixels, and an arrow from each robot that waits to the one that it waits for.
function drawBodies(pen, bodies, trueRadius) {
  const radius = Math.max(SMALLEST_BODY, trueRadius);
  const points = new Map(bodies.map((body) => [body.ids[0], body.point]));
  pen.save();
  [pen.font, pen.textAlign] = ["10px system-ui, sans-serif", "center"];
  const marks = bodies.map(({ ids, point: [x, y], colour, levels, out }) => {
    disc(pen, [x, y], radius, out ? "#ccc" : colour);
    drawLevels(pen, [x, y + radius + 2], levels);
    const isNamed = radius > 4 && !out && pen.measureText(ids[0]).width <= 2 * radius - 2;
    pen.fillStyle = "#fff";
    if (isNamed) pen.fillText(ids[0], x, y + 3.5);
    return { ids, point: [x, y], radius, isNamed, out };
  });
  pen.restore();
  for (const { point, waitsFor } of bodies.filter((body) => body.waiting)) {
    ring(pen, point, radius + 1.5, COLOURS.plum, Math.min(3, radius / 2));
    if (points.has(waitsFor)) drawArrow(pen, point, points.get(waitsFor), radius);
  }
  return marks;
}

// From the edge of one disc to the edge of another.
function drawArrow(pen, from, to, radius) {
  const angle = Math.atan2(to[1] - from[1], to[0] - from[0]);
  const step = ([x, y], length, turn = 0) => [x + length * Math.cos(angle + turn), y + length * Math.sin(angle + turn)];
  const [tip, head] = [step(to, -radius), Math.min(8, 1.5 * radius)];
  stroke(pen, [step(from, radius), tip], COLOURS.plum, 1.5);
  stroke(pen, [step(tip, -head, 0.45), tip, step(tip, -head, -0.45)], COLOURS.plum, 1.5);
}

// With a `bodyRadius` in pixels robots have their true size and place, and one that is out is still in
// the way. Otherwise they stand beside a place, whose radius `radiusOf` gives, so as not to hide it.
function drawFleet(pen, entries, bodyRadius, radiusOf) {
  const beside = (entry) => (entry.standsAt === undefined ? entry : { ...entry, point: [entry.point[0] + radiusOf(entry.standsAt) + 6, entry.point[1]] });
  const marks = bodyRadius
    ? drawBodies(pen, entries, bodyRadius)
    : [...drawCrews(pen, entries.filter((entry) => !entry.out).map(beside)), ...entries.filter((entry) => entry.out).map((entry) => ({ ...entry, radius: 7 }))];
  for (const { point: [x, y] } of marks.filter((mark) => mark.out)) {
    for (const side of [-6, 6]) stroke(pen, [[x - 6, y - side], [x + 6, y + side]], "#000", 2.5);
  }
  return marks;
}
