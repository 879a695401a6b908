// The shown plan's tasks and robots, those in trouble first.

const MOST_STOPS_LISTED = 12;

function planTables(data) {
  const [fillTasks, fillRobots] = [longTable("tasks"), longTable("robots")];
  const { units } = data;

  function showTasks(timeline, picked) {
    const crews = timeline.sites.map(() => new Set());
    for (const crew of timeline.crews) for (const leg of crew.legs) crews[leg.task]?.add(crew);
    const spare = (site) => (site.completion === Infinity ? -Number.MAX_VALUE : (site.deadline ?? Number.MAX_VALUE) - site.completion);
    const order = [...timeline.sites.keys()].sort((a, b) => {
      const [one, other] = [timeline.sites[a], timeline.sites[b]];
      return spare(one) - spare(other) || (one.completion < Infinity ? one.completion - other.completion : 0);
    });
    const rowOf = (index) => {
      const site = timeline.sites[index];
      const [isDone, isDue] = [site.completion < Infinity, site.deadline !== null];
      const cells = [
        thing("task", site.id),
        isDone ? moment(timeline, site.completion, units) : "not finished",
        !isDue ? "" : site.overdue ? "overdue at the start" : moment(timeline, site.deadline, units),
        isDue && isDone && !site.overdue ? margin(site.deadline, site.completion, site.late, units) : "",
        robotLinks([...crews[index]].flatMap((crew) => crew.names), 6),
      ];
      return { key: site.id, cells, tone: site.late ? "error" : isDone ? "" : "warn" };
    };
    fillTasks(order, rowOf, (index) => isSame(picked, thing("task", timeline.sites[index].id)));
  }

  function showRobots(timeline, picked) {
    const lows = new Map(timeline.crews.map((crew) => [crew, lowestBattery(crew)]));
    const isLow = (name) => lows.get(timeline.crewOf.get(name))?.share < data.nearly_flat;
    const rowOf = (name) => {
      const crew = timeline.crewOf.get(name);
      const [lowest, legs] = [lows.get(crew), crew.legs.slice(0, isOnPaper() ? Infinity : MOST_STOPS_LISTED)];
      const stops = legs.map(({ place }, index) => [index ? " → " : "", place.kind === "task" && !isOnPaper() ? thing("task", place.id) : place.id]);
      const cells = [
        thing("robot", name),
        moment(timeline, crew.legs.at(-1).leaving, units),
        lowest ? `${percent(lowest.share)} (${exact(lowest.seconds, units)})` : "",
        [stops, crew.legs.length > legs.length ? ` → ${crew.legs.length - legs.length} more` : ""],
      ];
      return { key: name, cells, tone: isLow(name) ? "warn" : "" };
    };
    const names = [...timeline.crewOf.keys()].sort((a, b) => isLow(b) - isLow(a) || nameOrder(a, b));
    fillRobots(names, rowOf, (name) => isSame(picked, thing("robot", name)));
  }

  return (timeline, picked) => {
    showTasks(timeline, picked);
    showRobots(timeline, picked);
  };
}
