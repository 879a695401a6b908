// The chosen plan with traffic: where each robot's track has it, and who waits for whom.

const MOST_WAITS_LISTED = 8;
const LARGE_FLOOR = 100; // robot radii across, beyond which half a page leaves robots too small to follow

// A track is a list of [seconds, x, y].
function positionOn(track, time) {
  const after = track.findIndex(([moment]) => moment > time);
  if (after < 1) return track.at(after).slice(1); // before its first point, or after its last
  const [from, to] = [track[after - 1], track[after]];
  return [1, 2].map((axis) => from[axis] + (to[axis] - from[axis]) * ((time - from[0]) / (to[0] - from[0])));
}

function isLargeFloor({ traffic, map }) {
  return Boolean(traffic) && Math.max(...map.size) > LARGE_FLOOR * traffic.robot_radius;
}

function widenMap({ corners }) {
  const extent = (axis) => Math.max(...corners.map((corner) => corner[axis])) - Math.min(...corners.map((corner) => corner[axis]));
  byId("map").closest(".pair").classList.add("large-floor");
  byId("map").style.aspectRatio = extent(0) / extent(1);
}

function waitsAt(traffic, time) {
  return traffic.waits.filter((wait) => wait.start <= time && time < wait.end);
}

// Returns every robot as `drawFleet` takes it.
function bodiesAt({ traffic, crewOf }, time, at) {
  const waits = new Map(waitsAt(traffic, time).map((wait) => [wait.robot, wait.waits_for]));
  return traffic.tracks.map(([id, track]) => ({
    ids: [id],
    point: at(positionOn(track, time)),
    colour: crewOf.has(id) ? COLOURS.blue : COLOURS.grey,
    levels: crewOf.has(id) ? sharesAt(crewOf.get(id), time) : [],
    waiting: waits.has(id),
    waitsFor: waits.get(id),
  }));
}

// Says what traffic costs, and lists the longest waits. `seek` gets a moment of the one that is picked.
function listWaits({ traffic, units }, seek) {
  const seconds = (wait) => wait.end - wait.start;
  const total = traffic.waits.reduce((sum, wait) => sum + seconds(wait), 0);
  const waiters = new Set(traffic.waits.map((wait) => wait.robot)).size;
  const waiting = waiters ? `${robots(waiters)} ${waiters === 1 ? "waits" : "wait"}, for ${spoken(total, units)} in all.` : "No robot has to wait.";
  byId("traffic-cost").textContent = `${traffic.cost} ${waiting} Detours, turning and speeding up count too.`;
  byId("waits").closest("table").hidden = waiters === 0;
  const longest = [...traffic.waits].sort((a, b) => seconds(b) - seconds(a)).slice(0, MOST_WAITS_LISTED);
  fillRows("waits", longest.map((wait, key) => {
    const from = action(timeOfDay(traffic, wait.start) ?? exact(wait.start, units), () => seek((wait.start + wait.end) / 2));
    return { key, cells: [thing("robot", wait.robot), wait.waits_for ? thing("robot", wait.waits_for) : "its turn", from, spoken(seconds(wait), units)] };
  }));
}
