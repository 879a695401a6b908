"""report.html in a browser."""

from browsers import set_size
from processes import wait_until

from mompda_planner.report.page import save_report


def open_report(browser, folder, scenario, front, chosen, width=1200):
    """Open a report, and return a function that reads what can be seen of one of its parts."""
    save_report(scenario, front, chosen, "knee", folder / "report.html")
    set_size(browser, width, 900)
    browser.get((folder / "report.html").as_uri())
    wait_until(lambda: browser.execute_script("return document.body.dataset.makespan"))
    return lambda name: browser.find_element("id", name).text
