"""report.html in a browser."""

from browsers import set_size
from processes import wait_until

from mompda_planner.report.page import save_report


def open_report(browser, folder, scenario, front, chosen, width=1200, policy="knee"):
    """Open a report, and return a function that reads what can be seen of one of its parts."""
    save_report(scenario, front, chosen, policy, folder / "report.html")
    set_size(browser, width, 900)
    return open_address(browser, (folder / "report.html").as_uri())


def open_address(browser, address):
    browser.get("about:blank")  # or a new fragment would not load the page anew
    browser.get(address)
    wait_until(lambda: browser.execute_script("return document.body.dataset.makespan"))
    return lambda name: browser.find_element("id", name).text
