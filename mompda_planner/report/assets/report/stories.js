// A task or a robot in words: who serves it, when, and with what left.

const MOST_DETAILS = 40;

function moment(timeline, time, units) {
  return timeOfDay(timeline, time) ?? exact(time, units);
}

function when(timeline, time, units) {
  return `${timeOfDay(timeline, time) ? "at" : "after"} ${moment(timeline, time, units)}`;
}

function during(timeline, from, to, units) {
  return `from ${moment(timeline, from, units)} to ${moment(timeline, to, units)}`;
}

function lowestBatteries(timeline) {
  return timeline.crews.map(lowestBattery).filter(Boolean).sort((a, b) => a.share - b.share);
}

function lowInWords({ share, seconds, leg }, data) {
  return `${seconds < 1 ? "under 1 s" : exact(seconds, data.units)} of battery (${percent(share)}) at ${leg.place.id}`;
}

function bounded(details, noun) {
  const more = details.length - MOST_DETAILS;
  return more > 0 && !isOnPaper() ? [...details.slice(0, MOST_DETAILS), `And ${counted(more, `more ${noun}`)}.`] : details;
}

function focusOf(timeline, picked) {
  if (picked?.kind === "task") return focusOn(picked, [], visitsTo(timeline, picked.id).flatMap(({ crew }) => crew.names));
  return focusOn(picked, timeline.crewOf.has(picked?.id) ? tasksOf(timeline.crewOf.get(picked.id)) : []);
}

function deadlineInWords(site, timeline, units) {
  if (site.deadline === null) return "";
  if (site.overdue) return " It was overdue before the start.";
  const outcome = site.completion < Infinity ? `: ${margin(site.deadline, site.completion, site.late, units)}` : "";
  return ` It is due ${when(timeline, site.deadline, units)}${outcome}.`;
}

function taskStory(data, timeline, id) {
  const { units } = data;
  const site = timeline.sites.find((other) => other.id === id);
  if (!site) return { lead: "This mission has no such task." };
  const visits = visitsTo(timeline, id);
  const names = new Set(visits.flatMap(({ crew }) => crew.names));
  const isDone = site.completion < Infinity;
  const outcome = isDone ? `Done ${when(timeline, site.completion, units)}` : names.size ? "Not finished, but held back" : "Not finished: no robot goes there";
  const peak = Math.max(...site.corners.map((corner) => corner[1]));
  const demand = !isDone ? `is ${number(site.corners.at(-1)[1])} when the mission ends` : peak > site.demand ? `peaks at ${number(peak)}` : "never grows";
  const lines = visits.map(({ crew, leg }) => {
    const levels = levelsInWords(sharesAfter(crew, leg), crew.depot.full[1], units);
    const words = leg.leaving > leg.arrival ? `${during(timeline, leg.arrival, leg.leaving, units)}${levels && `, leaving with ${levels}`}` : `${when(timeline, leg.arrival, units)}, too late to help`;
    return { names: crew.names, words };
  });
  return {
    lead: [outcome, names.size ? [" by ", robotLinks(names)] : "", `.${deadlineInWords(site, timeline, units)} Its demand starts at ${number(site.demand)}, and ${demand}.`],
    details: bounded([...groupedBy(lines, (line) => line.words)].map(([words, alike]) => [robotLinks(alike.flatMap((line) => line.names), 20), `: ${words}.`]), "visit"),
    tone: site.late || !isDone ? "error" : "",
  };
}

function stopInWords(data, timeline, crew, leg) {
  const [{ units }, { place }] = [data, leg];
  const levels = levelsInWords(sharesAfter(crew, leg), crew.depot.full[1], units);
  if (place.kind === "task") return [thing("task", place.id), `: works ${during(timeline, leg.arrival, leg.leaving, units)}${levels && `, leaving with ${levels}`}.`];
  if (place.kind === "depot") return `${place.id}: home ${when(timeline, leg.arrival, units)}${levels && `, with ${levels}`}.`;
  const queue = servedFrom(leg) - leg.arrival;
  return `${place.id}: ${queue >= QUEUE_FROM ? `queues for ${exact(queue, units)}, then ` : ""}${serviceAt(place)} ${during(timeline, servedFrom(leg), leg.leaving, units)}.`;
}

function robotStory(data, timeline, id) {
  const crew = timeline.crewOf.get(id);
  if (!crew) return { lead: "It is not sent in this plan." };
  const [others, lowest] = [crew.names.filter((name) => name !== id), lowestBattery(crew)];
  const waits = timeline.traffic?.waits.filter((wait) => wait.robot === id) ?? [];
  const waited = waits.reduce((sum, wait) => sum + wait.end - wait.start, 0);
  return {
    lead: [
      `It leaves ${crew.depot.id}, serves ${counted(tasksOf(crew).length, "task")}, and is finished ${when(timeline, crew.legs.at(-1).leaving, data.units)}.`,
      others.length ? [" It goes all the way with ", robotLinks(others), "."] : "",
      waited ? ` It waits in traffic for ${spoken(waited, data.units)} in all.` : "",
      lowest ? ` At its lowest it has ${lowInWords(lowest, data)}.` : "",
    ],
    details: bounded(crew.legs.map((leg) => stopInWords(data, timeline, crew, leg)), "stop"),
    tone: lowest?.share < data.nearly_flat ? "error" : "",
  };
}
