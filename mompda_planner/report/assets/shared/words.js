// Times, amounts and counts as people say them.

const MOST_WAITS_NAMED = 6;
const LONGEST_YEARS = 1e6; // beyond which a figure tells nobody anything
const QUEUE_FROM = 1; // seconds, under which a wait for a bay is not worth a word
const DAY = 86400;

function unitFor(seconds, units) {
  return units.find((unit) => seconds < unit[2]) ?? units.at(-1);
}

// To two digits, or whole.
function number(value) {
  if (value >= 1e6) return amount(value);
  if (value >= 9.95) return Math.round(value).toLocaleString("en");
  return value < 1e-6 ? "0" : String(Number(value.toPrecision(2)));
}

// Damage, to three digits.
function amount(value) {
  const rounded = Number(value.toPrecision(3));
  if (rounded >= 1e15) return rounded.toExponential().replace("e+", "e");
  const [size, name] = [[1e12, " trillion"], [1e9, " billion"], [1e6, " million"]].find(([least]) => rounded >= least) ?? [1, ""];
  return (rounded / size).toLocaleString("en", { maximumSignificantDigits: 3 }) + name;
}

function percent(share) {
  return share > 0 && share < 0.01 ? "under 1%" : `${Math.round(100 * Math.max(0, share))}%`;
}

function metres(length) {
  return Math.abs(length) >= 1000 ? `${number(length / 1000)} km` : `${number(length)} m`;
}

// A length of time in one unit, for comparing: "14 min".
function spoken(seconds, units) {
  const [name, length] = unitFor(seconds, units);
  if (seconds / length >= LONGEST_YEARS) return `over a million ${name}`;
  return `${number(seconds < 0.005 ? 0 : seconds / length)} ${name}`;
}

// A length of time in two units, for following a clock: "3 min 05 s".
function exact(seconds, units) {
  const whole = Math.round(Math.max(0, seconds));
  const padded = (part) => String(part).padStart(2, "0");
  if (whole >= 2 * DAY) return spoken(seconds, units);
  if (whole >= 3600) return `${Math.floor(whole / 3600)} h ${padded(Math.floor(whole / 60) % 60)} min`;
  return whole >= 60 ? `${Math.floor(whole / 60)} min ${padded(whole % 60)} s` : `${whole} s`;
}

// A makespan or a damage, whichever is the front's objective.
function valueInWords(value, front) {
  return front.objective === "damage" ? amount(value) : spoken(value, front.units);
}

function counted(count, noun) {
  return `${count.toLocaleString("en")} ${noun}${count === 1 ? "" : "s"}`;
}

function robots(count) {
  return counted(count, "robot");
}

// Returns the parts of "a, b and 3 more". The items may be texts, or links as `write` takes them.
function listed(items, most = 8) {
  const shown = items.length > most ? [...items.slice(0, most - 1), `${(items.length - most + 1).toLocaleString("en")} more`] : items;
  return shown.flatMap((item, index) => (index === 0 ? [item] : [index === shown.length - 1 ? " and " : ", ", item]));
}

function sentence(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

function fullSentence(text) {
  return sentence(text) + (/[.?]$/.test(text) ? "" : ".");
}

// How a task's end stands to its deadline.
function margin(deadline, done, isLate, units) {
  const gap = Math.abs(done - deadline);
  return `${gap < 0.5 ? "under 1 s" : exact(gap, units)} ${isLate ? "late" : "to spare"}`;
}

// What a robot has left, from the shares of its payload and its battery. Each is null if it has no limit.
function levelsInWords([payload, battery], endurance, units) {
  const parts = [];
  if (payload !== null) parts.push(`${percent(payload)} of its payload`);
  if (battery !== null) parts.push(`${percent(battery)} of its battery (${exact(battery * endurance, units)})`);
  return parts.join(" and ");
}

// What a station does for a robot.
function serviceAt({ gives }) {
  return gives.length > 1 ? "refills and charges" : gives[0] === "energy" ? "charges" : "refills";
}

// Each wait has a `robot`, and the one that it `waits_for` if that is known.
function whoWaits(waits) {
  const named = waits.slice(0, MOST_WAITS_NAMED).map((wait) => `${wait.robot} waits${wait.waits_for ? ` for ${wait.waits_for}` : ""}`);
  const more = waits.length > named.length ? `, and ${waits.length - named.length} more` : "";
  return waits.length ? `${named.join(", ")}${more}.` : "No robot is waiting.";
}

// Round values from zero up to `most`, about `count` of them.
function roundTicks(most, count) {
  const power = 10 ** Math.floor(Math.log10(most / count));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => most / size <= count);
  return Array.from({ length: Math.floor(most / step) + 1 }, (_, index) => index * step);
}
