"""The advice for a missing extra suits the Python that runs."""

import shlex
import sys
import sysconfig
import tomllib

import numpy as np
import pytest
from builders import ROOT

from mompda_planner import InputError
from mompda_planner.installation import require

EXTRAS = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["optional-dependencies"]
PIP = [sys.executable, "-m", "pip", "install"]


@pytest.fixture
def python(monkeypatch, tmp_path):
    """Return a function that makes this Python look like another."""

    def become(*, managed, virtual, has_pip=True):
        if managed:
            (tmp_path / "EXTERNALLY-MANAGED").touch()
        monkeypatch.setattr(sysconfig, "get_path", {"stdlib": str(tmp_path)}.get)
        monkeypatch.setattr(sys, "base_prefix", "/usr" if virtual else sys.prefix)
        monkeypatch.setattr(sys, "prefix", "/venv" if virtual else sys.prefix)
        monkeypatch.setattr("mompda_planner.installation.find_spec", lambda _: has_pip or None)

    return become


def advice(extra):
    with pytest.raises(InputError, match="this needs absent, which cannot be imported") as error:
        require("absent.part", extra)
    return str(error.value).partition("): ")[2]


@pytest.mark.parametrize("extra", sorted(EXTRAS.keys() - {"ros"}))
@pytest.mark.parametrize(
    ("managed", "virtual", "flags"),
    [(True, False, ["--user", "--break-system-packages"]), (True, True, []), (False, False, [])],
)
def test_pip_gets_an_extras_libraries_and_keeps_numpy(python, extra, managed, virtual, flags):
    python(managed=managed, virtual=virtual)
    pinned = f"numpy=={np.__version__}"
    assert shlex.split(advice(extra)) == ["run", *PIP, *flags, *EXTRAS[extra], pinned]


def test_a_system_without_pip_gets_it_first(python):
    python(managed=True, virtual=False, has_pip=False)
    assert advice("files").startswith(f"run sudo apt install python3-pip && {shlex.join(PIP)} ")


@pytest.mark.parametrize("virtual", [False, True])
def test_the_wheels_of_ros_are_not_advised_for_the_systems_python(python, virtual):
    python(managed=True, virtual=virtual)
    assert advice("ros").startswith("source the setup.bash")
    assert ("pip install '.[ros]'" in advice("ros")) == virtual
