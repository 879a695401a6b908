import importlib.util
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

import pytest


@pytest.fixture
def bench(tmp_path):
    from ros_bench import open_bench

    with open_bench(tmp_path) as bench:
        yield bench


@pytest.fixture(scope="session")
def nav2(tmp_path_factory):
    """Return the environment that has Nav2's messages: the real ones, or our test ones."""
    missing = [name for name in ("nav2_msgs", "tf2_msgs") if not importlib.util.find_spec(name)]
    if not missing:
        return {}
    work = tmp_path_factory.mktemp("nav2_msgs")
    with ThreadPoolExecutor() as pool:
        list(pool.map(partial(install_messages, work), missing))
    paths = {
        "PYTHONPATH": next(work.glob("lib/python3*/*-packages")),
        "LD_LIBRARY_PATH": work / "lib",
        "AMENT_PREFIX_PATH": work,
    }
    return {name: f"{path}:{os.environ.get(name, '')}" for name, path in paths.items()}


def install_messages(prefix, package):
    environment = os.environ | {"CMAKE_PREFIX_PATH": os.environ["AMENT_PREFIX_PATH"]}
    build = prefix / "build" / package
    configure = [
        "-S",
        Path(__file__).parent / package,
        "-B",
        build,
        f"-DCMAKE_INSTALL_PREFIX={prefix}",
        f"-DPython3_EXECUTABLE={sys.executable}",
        "-DBUILD_TESTING=OFF",
    ]
    for arguments in (configure, ["--build", build, "-j", "2"], ["--install", build]):
        subprocess.run(["cmake", *arguments], env=environment, check=True)
