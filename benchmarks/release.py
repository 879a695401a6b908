"""Running the same code on this checkout and on an earlier release, in separate processes."""

import os
import subprocess
import sys
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
RELEASE = "90465e6"
VERSIONS = (RELEASE, "now")


@cache
def environment(version):
    """Return the variables under which Python imports a version. A release is built once."""
    if version == "now":
        return dict(os.environ)
    folder = ROOT / ".build" / version
    if not list(folder.glob("mompda_planner/_kernel*.so")):
        folder.mkdir(exist_ok=True)
        tree = subprocess.check_output(["git", "-C", ROOT, "archive", version])
        subprocess.run(["tar", "-x", "-C", folder], input=tree, check=True)
        options = [
            "-DMOMPDA_ROS=OFF",
            f"-DPython3_EXECUTABLE={sys.executable}",
            f"-DCMAKE_LIBRARY_OUTPUT_DIRECTORY={folder}/mompda_planner",
        ]
        for step in (["-S", ".", "-B", "build", "-G", "Ninja", *options], ["--build", "build"]):
            subprocess.run(["cmake", *step], cwd=folder, check=True, stdout=subprocess.DEVNULL)
    return os.environ | {"PYTHONPATH": str(folder)}


def python(version, *arguments):
    """Return what Python prints."""
    done = subprocess.run(
        [sys.executable, "-P", *map(str, arguments)],
        env=environment(version),
        cwd=ROOT / ".build",  # not the checkout, which a release's helper would import
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, f"{version}: {done.stderr}"
    return done.stdout


def start(version, *arguments):
    """Return a running Python, with pipes to its standard input and output."""
    return subprocess.Popen(
        [sys.executable, "-P", *map(str, arguments)],
        env=environment(version),
        cwd=ROOT / ".build",
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        text=True,
    )
