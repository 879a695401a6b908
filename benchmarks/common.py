"""What the benchmarks share: the outside data, and printing tables."""

import hashlib
import json
import math
import os
import platform
import sys
import tempfile
from collections.abc import Callable, Iterable, Sequence
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

from mompda_planner import Front, load_scenario, solve

SHARED = Path(os.environ.get("MOMPDA_SHARED", Path(__file__).resolve().parents[2] / "shared"))
CACHE = Path(__file__).resolve().parents[1] / ".build" / "benchmarks"

# The files that are likeliest to be the paper's eight instances.
PAPER_INSTANCES = (
    "10_EC_RCL_2-5_5-8",
    "10_EC_CL_5-8_2-5",
    "20_EC_CL_5-8_2-5",
    "30_C_RCL_2-5_5-8",
    "30_C_R_2-5_10-20",
    "40_C_CL_2-5_5-8",
    "60_C_CL_2-5_2-5",
    "60_C_R_2-5_2-5",
)


def outside(module: str) -> Any:
    """Return `referee` or `baseline`, which are not part of this project."""
    if not (SHARED / "referee.py").exists():
        sys.exit(f"this benchmark needs the outside data in {SHARED}; set MOMPDA_SHARED to it")
    sys.dont_write_bytecode = True
    sys.path += [str(SHARED), str(SHARED / "baseline")]
    return import_module(module)


def instances(family: str = "*") -> dict[str, Path]:
    outside("referee")
    return {path.stem: path for path in sorted(SHARED.glob(f"instances/{family}/*.txt"))}


@cache
def best_known() -> dict[str, dict[str, float]]:
    return json.loads((SHARED / "best_known.json").read_text())


@cache
def _baseline_binary() -> tuple[Path, object]:
    folder = tempfile.TemporaryDirectory()
    return outside("baseline").build(Path(folder.name)), folder


def run_baseline(path: Path, steps_per_task: int) -> tuple[dict[int, float], float]:
    """Return the baseline's makespans by fleet size, and its CPU seconds."""
    instance = outside("referee").read_instance(path)
    return outside("baseline").run(_baseline_binary()[0], instance, steps_per_task)


def refereed(path: Path, front: Front) -> dict[int, float]:
    """Return a front's makespans as the referee replays them. It raises at any false claim."""
    referee = outside("referee")
    plans = [
        {
            "robots_used": plan.robots_used,
            "makespan": plan.makespan,
            "routes": [vars(route) for route in plan.routes],
        }
        for plan in front
    ]
    return referee.check_front(referee.read_instance(path), {"plans": plans})


def gap_to_best_known(name: str, **options: Any) -> float:
    """Solve an instance on one thread, and return the gap of the refereed front."""
    path = instances()[name]
    front = solve(load_scenario(path), threads=1, **options)
    return outside("referee").gap(refereed(path, front), best_known()[name])


def digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]


def cached(folder: str, question: str, compute: Callable[[], Any]) -> Any:
    """Return the stored answer to a question, or compute it and store it as JSON."""
    path = CACHE / folder / f"{digest(question)}.json"
    if not path.exists():
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(compute()))
    return json.loads(path.read_text())


def geometric_mean(values: Iterable[float]) -> float:
    logs = [math.log(value) for value in values]
    return math.exp(sum(logs) / len(logs))


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print a Markdown table, each row as soon as it is measured."""
    print(f"\n| {' | '.join(header)} |\n|{' --- |' * len(header)}", flush=True)
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def megabytes(process: Any) -> float:
    lines = Path(f"/proc/{process.pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith("VmRSS")) / 1024


def hardware() -> None:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((line.partition(": ")[2] for line in lines if line.startswith("model name")), "")
    print(
        f"{model} ({platform.machine()}), {os.cpu_count()} cores, Python "
        f"{platform.python_version()}"
    )


def core_seconds(process: Any) -> float:
    fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
    user, system = fields[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")
