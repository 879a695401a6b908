import os

import pytest


@pytest.hookimpl(tryfirst=True)
def pytest_cmdline_main(config):
    """Run the whole suite on two processes, unless `-n` says otherwise."""
    option = config.option
    whole = not option.file_or_dir and not option.usepdb and "PYTEST_XDIST_WORKER" not in os.environ
    if whole and getattr(option, "numprocesses", 0) is None:
        option.numprocesses, option.dist = 2, "loadfile"


@pytest.fixture(scope="module")
def browser():
    from browsers import open_browser

    with open_browser() as driver:
        yield driver
