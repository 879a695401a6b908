// Robots with bodies on the live map: their tracks, and what is released to them.

// Returns the corners of a track between two distances along it.
function stretchOf(corners, from, to) {
  const stretch = [];
  let before = 0;
  corners.slice(1).forEach((end, index) => {
    const start = corners[index];
    const length = Math.hypot(end[0] - start[0], end[1] - start[1]);
    const pointAt = (distance) => [0, 1].map((axis) => start[axis] + (end[axis] - start[axis]) * Math.min(1, (distance - before) / length));
    if (before + length > from && before < to && length > 0) {
      if (stretch.length === 0) stretch.push(pointAt(Math.max(from, before)));
      stretch.push(pointAt(to));
    }
    before += length;
  });
  return stretch;
}

// The track ahead is a line. The released stretch is a band as wide as the robot, which has it to itself.
function drawTracksAhead(pen, state, at, zoom, focus) {
  const driving = state.robots.filter((robot) => state.tracks.has(robot.id) && robot.driven !== null);
  const few = driving.length <= MOST_LABELS;
  pen.save();
  pen.lineCap = pen.lineJoin = "round";
  for (const robot of driving) {
    const band = stretchOf(state.tracks.get(robot.id), robot.driven, robot.released);
    stroke(pen, band.map(at), "rgb(0 114 178 / 22%)", 2 * Math.max(SMALLEST_BODY, state.status.robot_radius * zoom));
  }
  for (const robot of driving.filter((other) => !isOut(other))) {
    const style = focus.robots.has(robot.id) ? [COLOURS.ink, 2] : [COLOURS.sky, few ? 1.5 : 0.6];
    stroke(pen, stretchOf(state.tracks.get(robot.id), robot.driven, Infinity).map(at), ...style);
  }
  pen.restore();
}
