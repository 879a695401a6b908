"""How long the report and the console take to draw 1,000 tasks, beside an earlier commit's pages.

usage: pages.py [COMMIT]

Each version writes its own report and serves its own console, with no ROS, from the same seeded
mission. One headless Chromium opens them by turns.
"""

import sys
import tempfile
from pathlib import Path
from statistics import median

import release
from common import hardware, table

sys.path.append(str(Path(__file__).parents[1] / "test/support"))

from browsers import open_browser, set_size
from processes import wait_until

EARLIER, ROUNDS = "2ac4717", 25

# Reading a pixel waits until a canvas is painted, and reading a height until the page is laid out.
SETTLE = """
const settle = () => {
  for (const canvas of document.querySelectorAll("canvas")) {
    if (canvas.width && canvas.offsetParent) canvas.getContext("2d").getImageData(0, 0, 1, 1);
  }
  return document.body.offsetHeight;
};
"""
WHEN_OPEN = """
new MutationObserver(() => {
  settle();
  window.opened ??= performance.now();
}).observe(document, { attributeFilter: ["data-makespan"], subtree: true });
"""
EACH = """
const times = [];
for (let turn = 0; turn < arguments[0]; turn++) {
  const start = performance.now();
  step(turn);
  settle();
  times.push(performance.now() - start);
}
return times;
"""
SLIDE = """
const slide = (id, value, events = ["input"]) => {
  byId(id).value = value;
  for (const event of events) byId(id).dispatchEvent(new Event(event));
};
const plan = (turn) => byId("pick").max - (turn % 2);
"""
DRAGGED = SLIDE + "const step = (turn) => slide('pick', plan(turn));"
RELEASED = SLIDE + "const step = (turn) => slide('pick', plan(turn), ['input', 'change']);"
REPLAY_FRAME = SLIDE + "const step = (turn) => slide('time', 25 * turn);"
NEW_REPORTS = """
const step = () => {
  state.status.now += 0.5;
  for (const task of state.tasks) task.demand += 1;
  draw({ tasks: state.tasks, robots: state.robots, status: state.status });
};
"""
NEW_PLAN = "const step = () => draw(state);"


def report_times(browser, report):
    browser.get("about:blank")
    browser.get(report.as_uri())
    return {
        "The report opens": wait_until(lambda: browser.execute_script("return window.opened")),
        "It draws another plan, as the slider is dragged": each(browser, DRAGGED, 10),
        "The same and its tables, once the slider is let go": each(browser, RELEASED, 10),
        "A frame of its replay": each(browser, REPLAY_FRAME, 30),
    }


def console_times(browser, link):
    browser.get(link)
    wait_until(lambda: browser.execute_script("return state.plan && state.tasks.length"))
    return {
        "The console shows new positions": each(browser, NEW_REPORTS, 20),
        "It shows a new plan": each(browser, NEW_PLAN, 6),
    }


def each(browser, step, turns):
    return median(browser.execute_script(SETTLE + step + EACH, turns))


def main(folder, earlier):
    versions, worker = (earlier, "now"), Path(__file__).with_name("pages_worker.py")
    reports = {version: folder / f"{version}.html" for version in versions}
    servers = {version: release.start(version, worker, reports[version]) for version in versions}
    rounds = {version: [] for version in versions}
    with servers[earlier], servers["now"], open_browser() as browser:
        links = {version: server.stdout.readline() for version, server in servers.items()}
        set_size(browser, 1400, 900)
        script = {"source": f"{{{SETTLE}{WHEN_OPEN}}}"}
        browser.execute_cdp_cmd("Page.addScriptToEvaluateOnNewDocument", script)
        for _ in range(ROUNDS):
            for version in versions:
                times = report_times(browser, reports[version])
                rounds[version].append(times | console_times(browser, links[version]))
    rows = []
    for measure in rounds["now"][0]:
        then, now = (median(times[measure] for times in rounds[version]) for version in versions)
        rows.append([measure, f"{then:.0f} ms", f"{now:.0f} ms", f"{now / then:.2f}"])
    table([f"Medians of {ROUNDS} rounds", earlier, "Now", "Ratio"], rows)


if __name__ == "__main__":
    hardware()
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), sys.argv[1] if sys.argv[1:] else EARLIER)
