// The shown plan on the map.

// The more robots take a way, the wider it is.
function drawWays(pen, { crews, places }, at, few) {
  const ways = new Map();
  for (const crew of crews) {
    for (const leg of crew.legs) {
      const key = leg.origin * places.length + leg.task;
      ways.set(key, { path: leg.path, count: (ways.get(key)?.count ?? 0) + crew.names.length });
    }
  }
  const busiest = [...ways.values()].reduce((most, way) => Math.max(most, way.count), 1);
  for (const way of ways.values()) stroke(pen, way.path.map(at), COLOURS.sky, 0.6 + ((few ? 4 : 1) * way.count) / busiest);
}

// Returns the whole way of a picked robot, or the ways that lead to a picked task.
function pathsInFocus(timeline, { picked }) {
  const tracks = new Map(timeline.traffic?.tracks);
  const between = (track, from, to) => [positionOn(track, from), ...track.filter(([time]) => time > from && time < to).map((point) => point.slice(1)), positionOn(track, to)];
  if (picked?.kind === "task") {
    return visitsTo(timeline, picked.id).flatMap(({ crew, leg }) => (timeline.traffic ? crew.names.map((name) => between(tracks.get(name), leg.departure, leg.arrival)) : [leg.path]));
  }
  if (tracks.has(picked?.id)) return [between(tracks.get(picked.id), 0, Infinity)];
  return timeline.crewOf.get(picked?.id)?.legs.map((leg) => leg.path) ?? [];
}

function crewsAt({ crews }, time, at) {
  return crews.map((crew) => ({ ids: crew.names, point: at(positionAt(crew, time)), colour: COLOURS.blue, levels: sharesAt(crew, time), standsAt: standsAt(crew, time) }));
}

// Where a task is, or a robot at a moment; undefined if the plan has no such thing.
function placeOfThing(timeline, { kind, id }, time) {
  if (kind === "task") return timeline.sites.find((site) => site.id === id)?.at;
  const [track, crew] = [new Map(timeline.traffic?.tracks).get(id), timeline.crewOf.get(id)];
  return track ? positionOn(track, time) : crew && positionAt(crew, time);
}

// Returns a function that shows a moment. `onMarks` gets what it drew, for the clicks.
function paintMap(data, timeline, image, view, focus, onMarks) {
  return layered(byId("map"), (pen, width, height) => {
    const at = projection(view, width, height);
    const few = data.tasks.length <= MOST_LABELS;
    if (image) drawWalls(pen, data.map, image, at, view.zoom);
    drawZones(pen, data.zones, at, view.zoom, width, height);
    pen.globalAlpha = focus.picked ? 0.5 : 1;
    if (timeline.traffic) for (const [, track] of timeline.traffic.tracks) stroke(pen, track.map((point) => at(point.slice(1))), COLOURS.sky, few ? 1.2 : 0.6);
    else drawWays(pen, timeline, at, few);
    pen.globalAlpha = 1;
    for (const path of pathsInFocus(timeline, focus)) stroke(pen, path.map(at), COLOURS.ink, 2);
    drawScale(pen, view.zoom, width, height);
    const peak = timeline.sites.reduce((most, site) => Math.max(most, ...site.corners.map((corner) => corner[1])), 1e-300);
    const [stations, depots] = [data.stations, data.depots].map((places) => places.map(({ id, at: place }) => ({ id, point: at(place) })));
    const tasks = timeline.sites.map(({ id, at: place, late }) => ({ id, point: at(place), late }));

    return (ink, time) => {
      timeline.sites.forEach(({ corners, completion }, index) => {
        tasks[index].share = valueAt(corners, time) / peak;
        tasks[index].status = time >= completion ? "done" : completion === Infinity ? "left" : "open";
      });
      const fleet = timeline.traffic ? bodiesAt(timeline, time, at) : crewsAt(timeline, time, at);
      const bodyRadius = timeline.traffic ? timeline.traffic.robot_radius * view.zoom : 0;
      onMarks(drawScene(ink, { tasks, stations, depots, fleet, bodyRadius, focus }, width, height));
    };
  });
}
