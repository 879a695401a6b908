"""Plan missions whose tasks grow while they wait. The names in `__all__` are the public API."""

from importlib import import_module
from pkgutil import extend_path
from typing import TYPE_CHECKING, Any

# A checkout on sys.path would otherwise hide the installed kernel and messages.
__path__ = extend_path(__path__, __name__)
__version__ = "0.1.0"

# Imported on first use, so that a node that wants only our messages does not load SciPy.
_HOMES = {
    "Depot": "model.depot",
    "Front": "model.front",
    "InfeasibleError": "model.errors",
    "InputError": "model.errors",
    "Plan": "model.plan",
    "Route": "model.plan",
    "Scenario": "model.scenario",
    "Search": "search.search",
    "Station": "model.station",
    "Task": "model.task",
    "decode": "search.decoding",
    "load_front": "formats.results.front_file",
    "load_scenario": "formats.scenarios.scenario_file",
    "plan_traffic": "search.traffic.planning",
    "save_figure": "report.figures",
    "save_front": "formats.results.front_file",
    "save_scenario": "formats.scenarios.scenario_file",
    "solve": "search.solver",
    "stress": "replay.stress",
    "verify": "replay.verification",
}
__all__ = list(_HOMES)

if TYPE_CHECKING:
    from .formats.results.front_file import load_front as load_front
    from .formats.results.front_file import save_front as save_front
    from .formats.scenarios.scenario_file import load_scenario as load_scenario
    from .formats.scenarios.scenario_file import save_scenario as save_scenario
    from .model.depot import Depot as Depot
    from .model.errors import InfeasibleError as InfeasibleError
    from .model.errors import InputError as InputError
    from .model.front import Front as Front
    from .model.plan import Plan as Plan
    from .model.plan import Route as Route
    from .model.scenario import Scenario as Scenario
    from .model.station import Station as Station
    from .model.task import Task as Task
    from .replay.stress import stress as stress
    from .replay.verification import verify as verify
    from .report.figures import save_figure as save_figure
    from .search.decoding import decode as decode
    from .search.search import Search as Search
    from .search.solver import solve as solve
    from .search.traffic.planning import plan_traffic as plan_traffic


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from .model.arguments import with_checked_arguments  # on first use too

    member = getattr(import_module(f".{_HOMES[name]}", __name__), name)
    if not isinstance(member, type):  # a class checks its own arguments
        member = with_checked_arguments(member)
        member.__module__ = __name__  # where pickle is to find it
    return globals().setdefault(name, member)


def __dir__() -> list[str]:
    return list({*globals(), *__all__})
