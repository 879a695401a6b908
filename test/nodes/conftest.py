import importlib.util
import os
import subprocess
import sys
from pathlib import Path

import pytest


@pytest.fixture
def bench(tmp_path):
    from ros_bench import open_bench

    with open_bench(tmp_path) as bench:
        yield bench


@pytest.fixture(scope="session")
def nav2(tmp_path_factory):
    """Return the environment in which nav2_msgs can be imported: Nav2's, or our test one."""
    if importlib.util.find_spec("nav2_msgs"):
        return {}
    work = tmp_path_factory.mktemp("nav2_msgs")
    environment = os.environ | {"CMAKE_PREFIX_PATH": os.environ["AMENT_PREFIX_PATH"]}
    configure = [
        "-S",
        Path(__file__).parent / "nav2_msgs",
        "-B",
        work / "build",
        f"-DCMAKE_INSTALL_PREFIX={work}",
        f"-DPython3_EXECUTABLE={sys.executable}",
        "-DBUILD_TESTING=OFF",
    ]
    for arguments in (
        configure,
        ["--build", work / "build", "-j", "2"],
        ["--install", work / "build"],
    ):
        subprocess.run(["cmake", *arguments], env=environment, check=True)
    paths = {
        "PYTHONPATH": next(work.glob("lib/python3*/*-packages")),
        "LD_LIBRARY_PATH": work / "lib",
        "AMENT_PREFIX_PATH": work,
    }
    return {name: f"{path}:{os.environ.get(name, '')}" for name, path in paths.items()}
