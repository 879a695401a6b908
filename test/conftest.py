import gc
import os
from collections import Counter

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    """Run the whole suite on three processes, unless `-n` says otherwise.

    That suits two cores too, as the nodes' tests mostly wait.
    """
    option = config.option
    whole = not option.file_or_dir and not option.usepdb and "PYTEST_XDIST_WORKER" not in os.environ
    if whole and getattr(option, "numprocesses", 0) is None:
        option.numprocesses, option.dist = 3, "loadfile"
        option.loadscopereorder = False  # it would leave the files with one long test to the end


def pytest_collection_modifyitems(config, items):
    """Hand out the nodes' files first and those with few tests last, so that all end together."""
    if hasattr(config, "workerinput"):
        sizes = Counter(item.path for item in items)
        items.sort(key=lambda item: (item.path.parent.name != "nodes", -sizes[item.path]))


def pytest_collection_finish():
    """Spare the missions, which make millions of objects, most of the collector's passes."""
    gc.freeze()
    gc.set_threshold(20_000)


@pytest.fixture(scope="session")
def chromium():
    from browsers import open_browser

    with open_browser() as driver:
        yield driver


@pytest.fixture(scope="module")
def browser(chromium):
    """Yield the browser with a new tab, and with nothing in its log."""
    blank = chromium.current_window_handle
    chromium.switch_to.new_window("tab")
    chromium.get_log("browser")
    yield chromium
    chromium.close()
    chromium.switch_to.window(blank)
