"""The docs' commands and snippets run, their links lead somewhere, and their tables are whole."""

import re
import shlex
import subprocess
import sys
from dataclasses import fields

import pytest
from builders import ROOT
from processes import mompda

PAGES = [*sorted(ROOT.glob("*.md")), *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:<!-- file: (\S+) -->\n)?```(\w+)\n(.*?)```", re.S)
RUNNABLE = [page for page in PAGES if re.search("```(sh|python)\n", page.read_text())]


@pytest.mark.parametrize("page", RUNNABLE, ids=lambda page: page.name)
def test_the_commands_and_snippets_run(page, tmp_path):
    program = ""
    for name, language, text in BLOCK.findall(page.read_text()):
        if name:
            (tmp_path / name).write_text(text)
        elif language == "python":
            program += text
        for line in text.splitlines() if language == "sh" else ():
            command, *arguments = shlex.split(line.removeprefix("scripts/run "), comments=True)
            done = mompda(*arguments, cwd=tmp_path)
            assert (command, done.returncode) == ("mompda", 0), f"{line}\n{done.stderr}"
    subprocess.run([sys.executable, "-c", program], cwd=tmp_path, check=True)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            titles = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [
                re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles
            ]


def test_the_suite_to_copy_is_shown_as_it_is_installed():
    suite = (ROOT / "config/examples/test_my_mission_launch.py").read_text()
    assert f"```py\n{suite}```" in (ROOT / "docs/ros.md").read_text()


def test_every_parameter_is_documented_as_it_describes_itself():
    from mompda_planner.agent import settings as agent_settings
    from mompda_planner.console.settings import ConsoleSettings
    from mompda_planner.nodes import planner, sim_fleet, sim_tasks

    docs = "".join(page.read_text() for page in PAGES)
    for kind in (
        planner.Startup,
        planner.Settings,
        sim_fleet.FleetSettings,
        sim_tasks.TaskSimulatorSettings,
        agent_settings.AgentSettings,
        ConsoleSettings,
    ):
        for spec in fields(kind):
            description = re.escape(spec.metadata["description"].rstrip("."))
            assert re.search(rf"\| `{spec.name}` \|.*\| {description} \|", docs), spec.name
