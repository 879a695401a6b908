import fcntl
import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from builders import ROOT

NAV2_MSGS = Path(__file__).parent / "nav2_msgs"


@pytest.fixture
def bench(tmp_path):
    from ros_bench import open_bench

    with open_bench(tmp_path) as bench:
        yield bench


@pytest.fixture(scope="session")
def nav2():
    """Return the environment in which nav2_msgs can be imported: Nav2's, or our test one."""
    if importlib.util.find_spec("nav2_msgs"):
        return {}
    work = built_nav2_msgs()
    paths = {
        "PYTHONPATH": next(work.glob("lib/python3*/*-packages")),
        "LD_LIBRARY_PATH": work / "lib",
        "AMENT_PREFIX_PATH": work,
    }
    return {name: f"{path}:{os.environ.get(name, '')}" for name, path in paths.items()}


def built_nav2_msgs():
    """Return the prefix of our nav2_msgs. It is kept, and built again whenever it is stale."""
    work = ROOT / ".build" / f"nav2_msgs-{os.environ.get('MOMPDA_DISTRO', 'jazzy')}"
    sources = [*sorted(NAV2_MSGS.rglob("*.*")), ROOT / "cmake/ros_wheels.cmake"]
    wheels = sorted(path.name for path in Path(sys.prefix).glob("lib/*/*/ros_*.dist-info"))
    recipe = repr([sys.executable, wheels, *(path.read_bytes() for path in sources)])
    work.parent.mkdir(exist_ok=True)
    with work.with_suffix(".lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)  # tests run on several processes
        if not ((stamp := work / "stamp").exists() and stamp.read_text() == recipe):
            shutil.rmtree(work, ignore_errors=True)
            build_nav2_msgs(work)
            stamp.write_text(recipe)
    return work


def build_nav2_msgs(work):
    environment = os.environ | {"CMAKE_PREFIX_PATH": os.environ["AMENT_PREFIX_PATH"]}
    configure = [
        "-S",
        NAV2_MSGS,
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
