"""The peak memory of a plan on the largest map, with and without the files of --out."""

import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import yaml
from common import hardware, table
from PIL import Image

SIDE, RESOLUTION = 5000, 0.05
COMMAND = """
from mompda_planner.cli.main import main

assert main() == 0
print(open("/proc/self/status").read())
"""


def save_site(folder):
    """Write aisles between walls of one cell, with an unknown border. Return the map's file."""
    greys = np.full((SIDE, SIDE), 205, dtype=np.uint8)
    greys[200:-200, 200:-200] = 254
    greys[600:-600, 503:-500:500] = 0
    Image.fromarray(greys).save(folder / "site.pgm")
    settings = {
        "image": "site.pgm",
        "resolution": RESOLUTION,
        "origin": [0, 0, 0],
        "free_thresh": 0.196,
        "occupied_thresh": 0.65,
    }
    (path := folder / "site.yaml").write_text(yaml.safe_dump(settings))
    return path


def save_mission(site, robot_radius):
    mission = {
        "map": site.name,
        "robot_radius": robot_radius,
        "depots": [{"id": "dock", "position": [15, 15], "robots": 4, "ability": 1, "speed": 1}],
        "tasks": [
            {"id": f"t{n}", "position": [37 + 25 * n, 50 + 20 * n], "demand": 20, "growth_rate": 0}
            for n in range(8)
        ],
    }
    (path := site.with_name("mission.yaml")).write_text(yaml.safe_dump(mission))
    return path


def peak_megabytes(*arguments):
    command = [sys.executable, "-c", COMMAND, *map(str, arguments)]
    printed = subprocess.run(command, capture_output=True, text=True, check=True).stdout
    return int(re.search(r"VmHWM:\s*(\d+)", printed)[1]) / 1024


def row(name, mission):
    plan = "plan", mission, "--evaluations", 2000, "--threads", 1
    alone = peak_megabytes(*plan)
    written = peak_megabytes(*plan, "--out", mission.with_name("out"), "--figures", "png")
    return [name, f"{alone:.0f} MB", f"{written:.0f} MB", f"{written / alone:.2f}"]


if __name__ == "__main__":
    hardware()
    with tempfile.TemporaryDirectory() as scratch:
        site = save_site(Path(scratch))
        table(
            [f"{SIDE**2:,} cells", "`mompda plan`", "With `--out` and `--figures`", "Ratio"],
            (
                row(name, save_mission(site, radius))
                for name, radius in (("No traffic", 0), ("With traffic", 0.3))
            ),
        )
