// No-fly zones on a map.

const HATCH_PITCH = 9; // pixels
const NAME_SAMPLES = 15; // a side, of the points that are tried for a zone's name

// Hatches the zones, as `zone_data` in page_data.py gives them, and names those in view if they are few.
// Their entry in a legend is `<i class="key zone">`.
function drawZones(pen, zones, at, zoom, width, height) {
  const shown = [];
  pen.save();
  [pen.fillStyle, pen.strokeStyle, pen.lineWidth, pen.lineJoin] = [hatching(pen), COLOURS.plum, 1.5, "round"];
  for (const zone of zones) {
    const [outline, [left, top, right, bottom]] = zoneOutline(zone, at, zoom);
    if (right < 0 || bottom < 0 || left > width || top > height) continue;
    pen.fill(outline, "evenodd");
    pen.stroke(outline);
    shown.push({ id: zone.id, outline, box: [Math.max(left, 0), Math.max(top, 0), Math.min(right, width), Math.min(bottom, height)] });
  }
  pen.restore();
  if (shown.length > MOST_LABELS) return;
  const names = shortNames(shown.map((zone) => zone.id), LONGEST_LABEL);
  for (const { id, outline, box } of shown) nameZone(pen, names.get(id), outline, box, width);
}

function hatching(pen) {
  const tile = document.createElement("canvas");
  [tile.width, tile.height] = [HATCH_PITCH, HATCH_PITCH];
  const ink = tile.getContext("2d");
  ink.fillStyle = `${COLOURS.plum}14`;
  ink.fillRect(0, 0, HATCH_PITCH, HATCH_PITCH);
  stroke(ink, [[0, HATCH_PITCH], [HATCH_PITCH, 0]], `${COLOURS.plum}66`, 1);
  return pen.createPattern(tile, "repeat");
}

// Returns a zone's path in pixels, and the left, top, right and bottom of it.
function zoneOutline(zone, at, zoom) {
  const outline = new Path2D();
  if (!zone.rings) {
    const [[x, y], radius] = [at(zone.centre), zone.radius * zoom];
    outline.arc(x, y, radius, 0, 2 * Math.PI);
    return [outline, [x - radius, y - radius, x + radius, y + radius]];
  }
  let box = [Infinity, Infinity, -Infinity, -Infinity];
  for (const ring of zone.rings) {
    outline.moveTo(...at(ring[0]));
    for (const [x, y] of ring.map(at)) {
      outline.lineTo(x, y);
      box = [Math.min(box[0], x), Math.min(box[1], y), Math.max(box[2], x), Math.max(box[3], y)];
    }
    outline.closePath();
  }
  return [outline, box];
}

// Writes the name in the middle of the part that is in view, and never in a hole.
function nameZone(pen, name, outline, [left, top, right, bottom], width) {
  const shares = Array.from({ length: NAME_SAMPLES }, (_, index) => (index + 0.5) / NAME_SAMPLES);
  const samples = shares.flatMap((across) => shares.map((down) => [left + across * (right - left), top + down * (bottom - top)]));
  pen.save();
  pen.resetTransform(); // which would apply to the path, but not to the point
  const inside = samples.filter(([x, y]) => pen.isPointInPath(outline, x, y, "evenodd"));
  pen.restore();
  if (inside.length === 0) return;
  const middle = [0, 1].map((axis) => inside.reduce((sum, point) => sum + point[axis], 0) / inside.length);
  const gap = ([x, y]) => Math.hypot(x - middle[0], y - middle[1]);
  const [x, y] = inside.reduce((best, point) => (gap(point) < gap(best) ? point : best));
  const half = pen.measureText(name).width / 2 + 2;
  const isSmall = right - left < 2 * half && bottom - top < 24; // its name would hide it
  label(pen, name, Math.min(Math.max(x, half), width - half), Math.max(12, isSmall ? top - 4 : y + 4), "center", true);
}
