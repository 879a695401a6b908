// Each robot's payload and battery over time, as a band whose height runs from empty to full.

const SUPPLIES = ["payload", "energy"];
const BAND_PITCH = 32; // pixels
const MOST_BANDS = 12;
const SCALE_WIDTH = 38; // pixels

// Shows the charts of the supplies that this plan's robots have. Each one's width depends on the other.
function layOutLevels(timeline) {
  SUPPLIES.forEach((id, supply) => (byId(id).closest("figure").hidden = !timeline.crews.some((crew) => crew.levels[supply])));
}

// Of a large fleet, the robots in focus get a band, and then those with the lowest batteries.
function bandsOf(timeline, supply, focus) {
  const lows = new Map(timeline.crews.map((crew) => [crew, lowestBattery(crew)]));
  const all = [...timeline.crewOf].filter(([, crew]) => crew.levels[supply]).map(([id, crew]) => ({ id, crew, lowest: lows.get(crew) }));
  all.sort((a, b) => focus.robots.has(b.id) - focus.robots.has(a.id) || (a.lowest?.share ?? 1) - (b.lowest?.share ?? 1));
  return [all.slice(0, MOST_BANDS).sort((a, b) => nameOrder(a.id, b.id)), all];
}

function describeLevels(data, timeline, supply, shown, all) {
  const fulls = [...new Set(all.map(({ crew }) => crew.depot.full[supply]))].sort((a, b) => a - b).map((full) => (supply ? spoken(full, data.units) : number(full)));
  const full = fulls.length > 1 ? `from ${fulls[0]} to ${fulls.at(-1)}, by robot` : fulls[0];
  const lows = supply ? lowestBatteries(timeline) : [];
  const lowest = lows.length ? lowInWords(lows[0], data) : "";
  const tied = lows.filter((low) => lowInWords(low, data) === lowest).flatMap(({ crew }) => crew.names);
  write(byId(`${SUPPLIES[supply]}-facts`), [
    supply ? `A full battery lasts ${full}.` : `A full load is ${full}.`,
    lowest ? [" The lowest is that of ", robotLinks(tied), `, with ${lowest}.`] : "",
    shown.length < all.length ? ` These are ${shown.length} of ${robots(all.length)}: pick any other to see it.` : "",
  ]);
}

function drawBand(pen, { crew, y }, supply, x, [left, , right]) {
  const [corners, height] = [crew.levels[supply], BAND_PITCH - 6];
  const level = (share) => y + height * (0.5 - share);
  pen.fillStyle = "rgb(0 0 0 / 7%)";
  pen.fillRect(left, level(1), right - left, height);
  pen.beginPath();
  for (const [time, share] of [[0, 0], ...corners, [corners.at(-1)[0], 0]]) pen.lineTo(x(time), level(share));
  pen.fillStyle = supply ? COLOURS.green : COLOURS.blue;
  pen.fill();
  stroke(pen, [[left, level(0.5)], [right, level(0.5)]], "rgb(255 255 255 / 60%)", 1);
}

function markLowest(pen, { lowest, y }, axis, [left, , right], isLow) {
  if (!axis.shows(lowest.time)) return;
  const [x, colour] = [axis.x(lowest.time), isLow ? COLOURS.alarm : COLOURS.ink];
  disc(pen, [x, y + (BAND_PITCH - 6) * (0.5 - lowest.share)], 3, colour);
  const half = pen.measureText(percent(lowest.share)).width / 2 + 6;
  const draw = () => label(pen, percent(lowest.share), within(x, left + half, right - half), lowest.share < 0.5 ? y - 3 : y + 12, "center", true, colour);
  if (isLow) inBold(pen, draw);
  else draw();
}

// Returns what `paintTimeline` does, or null if no robot has a limit on its payload (0) or its energy (1).
function paintLevels(data, timeline, view, focus, supply) {
  const [canvas, [bands, all]] = [byId(SUPPLIES[supply]), bandsOf(timeline, supply, focus)];
  if (bands.length === 0) return null;
  const rows = bands.map((band, index) => ({ ...band, y: (index + 0.5) * BAND_PITCH }));
  describeLevels(data, timeline, supply, bands, all);
  canvas.style.height = `${AXIS_HEIGHT + 2 + BAND_PITCH * rows.length}px`;
  const show = layered(canvas, (pen, width, height) => {
    const [gutter, forms] = namesBeside(pen, rows.map((row) => row.id), width);
    const box = [gutter, 0, width - SCALE_WIDTH, height - AXIS_HEIGHT - 2];
    pen.fillStyle = COLOURS.marker;
    for (const { y } of rows.filter(({ id }) => focus.robots.has(id))) pen.fillRect(0, y - BAND_PITCH / 2, width, BAND_PITCH);
    view.frame(canvas, box);
    const axis = timeAxis(pen, box, view, timeline, data.units);
    clipped(pen, box, () => rows.forEach((row) => drawBand(pen, row, supply, axis.x, box)));
    nameRows(pen, rows, forms, box, focus);
    for (const row of supply ? rows : []) markLowest(pen, row, axis, box, row.lowest.share < data.nearly_flat);
    pen.font = "10px system-ui, sans-serif";
    for (const { y } of rows) for (const [text, down] of [["100%", -5], ["0", 13]]) label(pen, text, box[2] + 4, y + down, "left", false, COLOURS.grey);
    return axis.cursor;
  });
  return { show, thingsAt: ([, y]) => rows.filter((row) => Math.abs(row.y - y) <= BAND_PITCH / 2).slice(0, 1).map((row) => thing("robot", row.id)) };
}
