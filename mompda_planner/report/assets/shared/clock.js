// Times of day. They are read from the stretches that clock.py gives, so the browser's zone has no say.

// Returns what `Clock.time` does, or null if the plan is not on the clock.
function timeOfDay(plan, seconds) {
  const stretches = plan.clock?.stretches ?? [];
  if (stretches.length === 0) return null;
  const whole = Math.round(seconds);
  const [, reading, zone] = stretches.findLast(([since]) => since <= whole);
  const parts = (moment) => new Date(1000 * moment).toUTCString().split(" ").slice(1); // 05 Aug 2026 14:05:09 GMT
  const [[day, month, year, time], start] = [parts(reading + whole), parts(stretches[0][1])];
  const date = year !== start[2] ? [Number(day), month, year] : day !== start[0] || month !== start[1] ? [Number(day), month] : [];
  return [...date, time, zone].join(" ").trim();
}
