"""The algorithms by name: ours, and those that other packages register."""

from collections.abc import Callable
from importlib.metadata import EntryPoint, entry_points

from ..model.errors import InputError, quoted, suggestion
from ..model.objective import Aim
from .dmoea_ec import dmoea_ec, dmoea_ec_tr
from .dmoea_ec_ls import dmoea_ec_ls
from .problem import MATRICES_CANNOT_HOLD
from .search import Search

Algorithm = Callable[[Search], None]

DEFAULT = "dmoea-ec-ls"
GROUP = "mompda_planner.algorithms"

_CORE: dict[str, Algorithm] = {
    DEFAULT: dmoea_ec_ls,
    "dmoea-ec": dmoea_ec,
    "dmoea-ec-tr": dmoea_ec_tr,
}
# Loaded like plug-ins, but listed here: a colcon install has no entry points.
_COMPETITORS = {
    "nsga2": "mompda_planner.study.competitors.nsga2:nsga2",
    "moead-dra": "mompda_planner.study.competitors.moead_dra:moead_dra",
    "moead-m2m": "mompda_planner.study.competitors.moead_m2m:moead_m2m",
    "moead-vlp": "mompda_planner.study.competitors.moead_vlp:moead_vlp",
}


def find_algorithm(name: str) -> Algorithm:
    if name in _CORE:
        return _CORE[name]
    plugins = {point.name: point for point in entry_points(group=GROUP)}
    plugins |= {key: EntryPoint(key, value, GROUP) for key, value in _COMPETITORS.items()}
    if name not in plugins:
        raise InputError(
            f"unknown algorithm {quoted(name)}: {suggestion(name, [*_CORE, *plugins])}"
        )
    try:
        algorithm: Algorithm = plugins[name].load()
    except (ImportError, AttributeError) as error:
        raise InputError(f"algorithm {quoted(name)} cannot be loaded: {error}") from None
    return algorithm


def check_suits(name: str, aim: Aim) -> None:
    """Raise InputError if there is no such algorithm, or it cannot plan for this."""
    find_algorithm(name)
    if name != DEFAULT and aim.allows_holding:
        raise InputError(f"algorithm {quoted(name)}: {MATRICES_CANNOT_HOLD}")
