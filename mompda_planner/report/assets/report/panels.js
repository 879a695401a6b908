// The map, the timeline and the demands. Each paints what stands still once, and returns a function
// that shows a moment over it, so that playing stays quick for a large mission.

const SUPPLIES = ["payload", "energy"];

function panel(id, paint) {
  const canvas = byId(id);
  const [width, height] = [canvas.clientWidth, canvas.clientHeight];
  const still = document.createElement("canvas");
  const [front, back] = [canvas, still].map((surface) => penFor(surface, width, height));
  const moment = paint(back, width, height);
  return (time) => {
    front.clearRect(0, 0, width, height);
    front.drawImage(still, 0, 0, width, height);
    moment(front, time);
  };
}

// The more robots take a way, the wider it is.
function drawWays(pen, crews, placeCount, at, few) {
  const ways = new Map();
  for (const crew of crews) {
    for (const leg of crew.legs) {
      const key = leg.origin * placeCount + leg.task;
      ways.set(key, { path: leg.path, count: (ways.get(key)?.count ?? 0) + crew.names.length });
    }
  }
  const busiest = [...ways.values()].reduce((most, way) => Math.max(most, way.count), 1);
  for (const way of ways.values()) stroke(pen, way.path.map(at), COLOURS.sky, 0.6 + ((few ? 4 : 1) * way.count) / busiest);
}

function mapPanel(data, timeline, image) {
  return panel("map", (pen, width, height) => {
    const places = placesOf(data);
    const view = viewOf(data.bounds, width, height, data.map ? 30 : 80);
    const at = projection(view, width, height);
    if (image) drawWalls(pen, data.map, image, at, view.zoom);
    drawZones(pen, data.zones, at, view.zoom, width, height);
    const few = data.tasks.length <= MOST_LABELS;
    if (timeline.traffic) drawTracks(pen, timeline.traffic, at, few);
    else drawWays(pen, timeline.crews, places.length, at, few);
    drawScale(pen, view.zoom, width, height);
    const shrink = timeline.traffic ? TASKS_AMONG_BODIES : 1;
    const levels = timeline.crews.map((crew) => [0, 1].map((supply) => levelsOf(crew, supply)));
    const peak = timeline.sites.reduce((most, site) => Math.max(most, ...site.corners.map((corner) => corner[1])), 1e-300);

    return (ink, time) => {
      data.tasks.forEach((task, index) => {
        const site = timeline.sites[index];
        drawTask(ink, at(task.at), shrink * taskRadius(valueAt(site.corners, time) / peak, few), time >= site.completion, site.completion === Infinity);
      });
      for (const station of data.stations) drawStation(ink, at(station.at));
      for (const depot of data.depots) drawDepot(ink, at(depot.at));
      labelPlaces(ink, [...data.stations.slice(0, MOST_LABELS), ...(few ? [...data.tasks, ...data.depots.slice(0, MOST_LABELS)] : [])], at, width);
      const shares = levels.map((its) => its.map((corners) => corners && valueAt(corners, time)));
      if (timeline.traffic) return drawBodies(ink, bodiesAt(timeline, time, shares, at), timeline.traffic.robot_radius * view.zoom);
      timeline.crews.forEach((crew, index) => {
        const point = at(positionAt(crew, time));
        crew.names.slice(0, few ? 12 : 1).forEach((_, member) => drawRobot(ink, fanned(point, index * 3 + member), shares[index]));
      });
    };
  });
}

function timelinePanel(data, timeline) {
  const waits = waitsByRobot(timeline.traffic?.waits ?? []);
  const rows = timeline.crews.flatMap((crew) => crew.names.map((name) => [name, crew.legs, waits.get(name)])).sort(byName);
  byId("timeline").style.height = `${Math.min(270, 22 + 28 * rows.length)}px`;
  return panel("timeline", (pen, width, height) => {
    const [x, cursor] = timeAxis(pen, width, height, data.units, timeline.makespan, timeline.clock?.ticks);
    drawRows(pen, rows, x, height, (leg) => [data.tasks[leg.task]?.id, leg.task < data.tasks.length]);
    return cursor;
  });
}

// Shows the panels of the supplies that this plan's robots have. Each one's width depends on the other.
function showLevelsPanels(timeline) {
  SUPPLIES.forEach((id, supply) => (byId(id).parentElement.hidden = !timeline.crews.some((crew) => crew.depot.full[supply])));
}

// A band for each robot, as high as the share of its payload (0) or energy (1) that is left.
function levelsPanel(data, timeline, supply) {
  const id = SUPPLIES[supply];
  const rows = timeline.crews.flatMap((crew) => {
    const corners = levelsOf(crew, supply);
    return corners ? crew.names.map((name) => [name, corners]) : [];
  }).sort(byName);
  if (rows.length === 0) return () => {};
  byId(id).style.height = `${Math.min(400, 22 + 20 * rows.length)}px`;
  return panel(id, (pen, width, height) => {
    const [x, cursor] = timeAxis(pen, width, height, data.units, timeline.makespan, timeline.clock?.ticks);
    const pitch = (height - 22) / rows.length;
    rows.forEach(([name, corners], row) => {
      const floor = (row + 1) * pitch;
      if (row % Math.ceil(13 / pitch) === 0) label(pen, name.slice(0, 9), 58, Math.max(floor - 4, 10), "right");
      pen.beginPath();
      for (const [time, share] of [[0, 0], ...corners, [corners.at(-1)[0], 0]]) pen.lineTo(x(time), floor - 0.85 * pitch * share);
      pen.fillStyle = supply ? COLOURS.green : COLOURS.blue;
      pen.fill();
    });
    return cursor;
  });
}

function demandPanel(data, timeline, highlighted) {
  return panel("demand", (pen, width, height) => {
    const [x, cursor] = timeAxis(pen, width, height, data.units, timeline.makespan, timeline.clock?.ticks);
    const chosen = timeline.sites[highlighted];
    const peak = (chosen ? [chosen] : timeline.sites).reduce((most, site) => Math.max(most, ...site.corners.map((corner) => corner[1])), 0) || 1;
    const y = (level) => height - 20 - (height - 36) * Math.min(level / peak, 1e3);
    for (const tick of roundTicks(peak, 4)) label(pen, number(tick), 58, y(tick) + 2, "right");
    const line = (site) => site.corners.map(([time, level]) => [x(time), y(level)]);
    for (const site of timeline.sites) stroke(pen, line(site), chosen ? "#ccc" : COLOURS.red, timeline.sites.length > 100 ? 0.3 : 1.2);
    if (chosen) stroke(pen, line(chosen), COLOURS.red, 3);
    return cursor;
  });
}
