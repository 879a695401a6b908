import csv
import json
import math
import os
import shutil
import subprocess

import pytest
from builders import ROOT, base, points, random_scenario
from processes import MOMPDA, Processes, free_port, mompda, wait_until

from mompda_planner import Scenario, Task, solve, verify
from mompda_planner.study import tables
from mompda_planner.study.comparison import compare
from mompda_planner.study.design import Trial
from mompda_planner.study.generator import generate
from mompda_planner.study.results import Store

pytest.importorskip("pymoo", reason="the study extra is not installed")

COMPETITORS = ["nsga2", "moead-dra", "moead-m2m", "moead-vlp", "dmoea-ec-tr"]
STUDY = """
instances: [{generate: {tasks: 8}}, {name: "=a_b|c", generate: {tasks: 9, layout: mixed}}]
algorithms: [dmoea-ec, moead-dra]
seeds: 5
evaluations: 1500
"""


@pytest.mark.parametrize("algorithm", COMPETITORS)
def test_a_competitor_keeps_the_budget_and_its_seed_and_makes_progress(algorithm):
    scenario = generate(10, seed=1)
    start, front, again = (
        solve(scenario, algorithm=algorithm, evaluations=n) for n in (100, 1550, 1550)
    )
    assert (front.run.evaluations, points(front)) == (1550, points(again))
    assert (
        sum(math.log(front.choose(f"robots:{p.robots_used}").makespan / p.makespan) for p in start)
        / len(start)
        < -0.05
    )
    assert all(verify(scenario, plan).ok for plan in front)


@pytest.mark.parametrize("algorithm", COMPETITORS)
@pytest.mark.parametrize("evaluations", [7, 350])
def test_a_competitor_copes_with_small_odd_missions(algorithm, evaluations):
    for scenario in [
        Scenario([Task("a", (0, 0), 0, 0)], [base()]),
        *map(random_scenario, range(3)),
    ]:
        assert all(
            verify(scenario, plan).ok
            for plan in solve(scenario, algorithm=algorithm, evaluations=evaluations)
        )


def test_the_indicators_by_hand():
    from mompda_planner.study.indicators import Indicators

    scenario = Scenario([Task("a", (0, 0), 1, 0)], [base(3)])
    best, worse = (
        [(1, 1e6), (2, 1e4), (3, 1e2)],
        [(1, 1e6), (3, 1e4)],
    )  # normalised: halves and ones
    indicators = Indicators(scenario, [best, worse])
    assert indicators.hypervolume(best) == pytest.approx(0.5 * 0.1 + 0.5 * 0.6 + 0.1 * 1.1)
    assert (indicators.igd(best), indicators.igd(worse)) == (0, pytest.approx((0 + 0.5 + 0.5) / 3))
    assert indicators.log_gap(worse) == pytest.approx(2 * math.log(100) / 3)


def test_signs_follow_the_rank_sum_test_with_bonferronis_correction():
    """Four against four, all apart: z = 8 / sqrt(12), so p = 0.021: under 5% / 2, not 5% / 3."""
    samples = {
        "i": {
            "ref": [5, 6, 7, 8],
            "low": [1, 2, 3, 4],
            "high": [9, 10, 11, 12],
            "same": [5, 6, 7, 8],
        }
    }
    two = compare("", samples, ["ref", "low", "high"], "ref").rows["i"]
    assert [cell.sign for cell in two.values()] == ["", "+", "−"]
    assert (two["low"].mean, two["low"].deviation, two["low"].p_value) == pytest.approx(
        (2.5, math.sqrt(5 / 3), math.erfc(8 / math.sqrt(24)))
    )
    assert (
        compare("", samples, ["ref", "low"], "ref", higher_is_better=True).tally("low") == "0/0/1"
    )
    assert compare("", samples, list(samples["i"]), "ref").tally("low") == "0/1/0"


def test_names_stay_text_in_every_table():
    comparison = compare("", {r"=a|b_\{%}": {"x": [1]}}, ["x"], "x")
    assert r"| =a\|b\_\\{%} |" in tables.markdown(comparison)
    assert r"=a$|$b\_\textbackslash{}\{\%\} &" in tables.latex(comparison)
    assert list(csv.reader(tables.as_csv(comparison).splitlines()))[1][0].startswith("'=")


def test_a_result_of_format_1_opens_whole(tmp_path):
    store, trial = Store(tmp_path), Trial("i", "dmoea-ec", 1, {})
    shutil.copy(ROOT / "test/stored/run-1.json", store.path(trial))
    result = store.load(trial)
    assert (result.evaluations_used, result.front[-1][0], result.history[-1][2]) == (
        200,
        3,
        result.front,
    )


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    folder = tmp_path_factory.mktemp("study")
    (folder / "study.yaml").write_text(STUDY)
    assert mompda("study", folder / "study.yaml", "--out", folder).returncode == 0
    return folder


def runs(folder):
    return sorted((folder / "runs").glob("*.json"))


def test_a_study_writes_its_runs_tables_and_plots(unbroken):
    names = {
        f"{stem}.{kind}" for stem in ("igd", "hypervolume", "log_gap") for kind in ("csv", "tex")
    }
    assert names | {"tables.md", "fronts.png", "convergence.png"} <= {
        path.name for path in unbroken.iterdir()
    }
    assert len(runs(unbroken)) == 20
    assert {"format", "seed", "algorithm", "evaluations", "version"} <= json.loads(
        runs(unbroken)[0].read_text()
    ).keys()


def test_after_kill_9_it_carries_on_to_the_same_tables(unbroken, tmp_path):
    command = ["study", unbroken / "study.yaml", "--out", tmp_path, "--workers", 2]
    with Processes(tmp_path) as processes:
        study = processes.start([*MOMPDA, *command])
        wait_until(lambda: len(runs(tmp_path)) >= 3)
        study.kill()
        study.wait()
        kept = {path: path.stat().st_mtime_ns for path in runs(tmp_path)}
        assert len(kept) < 20
        assert mompda(*command).returncode == 0
    assert {path: path.stat().st_mtime_ns for path in kept} == kept
    assert (tmp_path / "igd.csv").read_text() == (unbroken / "igd.csv").read_text()


def test_a_changed_study_reruns_only_what_changed_and_a_failure_sinks_nothing(unbroken, tmp_path):
    shutil.copytree(unbroken / "runs", tmp_path / "runs")
    runs(tmp_path)[0].write_text("{")
    (tmp_path / "plugin-1.dist-info").mkdir()
    (tmp_path / "plugin-1.dist-info/METADATA").write_text("Name: plugin\nVersion: 1\n")
    (tmp_path / "plugin-1.dist-info/entry_points.txt").write_text(
        "[mompda_planner.algorithms]\nmine = plugin:mine\n"
    )
    (tmp_path / "plugin.py").write_text(
        "def mine(search):\n"
        "    assert len(search.scenario.tasks) == 8, 'too many'\n"
        "    search.evaluate([search.random_matrix(size) for size in search.sizes])\n"
    )
    (tmp_path / "study.yaml").write_text(STUDY.replace("moead-dra]", "moead-dra, mine]"))
    done = mompda(
        "study",
        tmp_path / "study.yaml",
        "--out",
        tmp_path,
        PYTHONPATH=f"{tmp_path}:{os.environ.get('PYTHONPATH', '')}",
    )
    assert "19 stored, 11 to do" in done.stderr
    assert (
        done.returncode,
        done.stderr.count("AssertionError: too many"),
        len(runs(tmp_path)),
    ) == (1, 5, 25)
    assert "failed" in done.stdout


def test_a_real_cluster_gives_the_same_results_though_a_worker_is_killed(unbroken, tmp_path):
    port = free_port()
    address = f"tcp://127.0.0.1:{port}"
    with Processes(tmp_path) as processes:
        processes.start(
            [
                "dask",
                "scheduler",
                "--host",
                "127.0.0.1",
                "--port",
                port,
                "--no-dashboard",
                "--dashboard-address",
                "127.0.0.1:0",
            ]
        )
        workers = [
            processes.start(
                [
                    "dask",
                    "worker",
                    address,
                    "--host",
                    "127.0.0.1",
                    "--nthreads",
                    1,
                    "--no-nanny",
                    "--no-dashboard",
                    "--dashboard-address",
                    "127.0.0.1:0",
                ]
            )
            for _ in range(2)
        ]
        wait_until(lambda: all("Registered to" in worker.output for worker in workers))
        study = processes.start(
            [*MOMPDA, "study", unbroken / "study.yaml", "--out", tmp_path, "--scheduler", address]
        )
        wait_until(lambda: len(runs(tmp_path)) >= 3)
        workers[0].kill()
        assert len(runs(tmp_path)) < 20
        assert study.wait(90) == 0, study.output
    assert (tmp_path / "tables.md").read_text() == (unbroken / "tables.md").read_text()


def test_a_missing_extra_gets_the_command_that_installs_it(tmp_path):
    hide = (
        "import sys; sys.modules['pymoo'] = None; from mompda_planner.cli.main import main; "
        "sys.exit(main())"
    )
    done = subprocess.run(
        [MOMPDA[0], "-c", hide, "plan", "wildfire", "--algorithm", "nsga2"],
        capture_output=True,
        text=True,
        cwd=tmp_path,
    )
    assert (done.returncode, " 'pymoo>=" in done.stderr) == (2, True)
