// Times and counts as people say them. Users' text only ever goes through textContent.

const COLOURS = { blue: "#0072b2", sky: "#56b4e9", orange: "#e69f00", red: "#d55e00", green: "#009e73", plum: "#8f2d68", grey: "#666" };
const MOST_WAITS_NAMED = 6;

function byId(id) {
  return document.getElementById(id);
}

function element(tag, text, parent) {
  const made = parent.appendChild(document.createElement(tag));
  made.textContent = text;
  return made;
}

function unitFor(seconds, units) {
  return units.find((unit) => seconds < unit[2]) ?? units.at(-1);
}

function number(value) {
  if (value >= 1e6) return value.toExponential(1).replace("e+", "e").replace(".0e", "e");
  return value >= 9.95 ? Math.round(value).toLocaleString("en") : String(Number(value.toPrecision(2)));
}

function spoken(seconds, units) {
  const [name, length] = unitFor(seconds, units);
  return `${number(seconds / length)} ${name}`;
}

// Damage, to three digits.
function amount(value) {
  const rounded = Number(value.toPrecision(3));
  if (rounded >= 1e15) return rounded.toExponential().replace("e+", "e");
  const [size, name] = [[1e12, " trillion"], [1e9, " billion"], [1e6, " million"]].find(([least]) => rounded >= least) ?? [1, ""];
  return (rounded / size).toLocaleString("en", { maximumSignificantDigits: 3 }) + name;
}

// A makespan or a damage, whichever is the front's objective.
function valueInWords(value, front) {
  return front.objective === "damage" ? amount(value) : spoken(value, front.units);
}

function robots(count) {
  return `${count.toLocaleString("en")} robot${count === 1 ? "" : "s"}`;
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
