"""Everything that `--out DIR` writes for a front."""

import logging
from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from ..formats.results.qgroundcontrol import Heights, save_missions, warn_of_earlier_missions
from ..formats.results.routes_geojson import save_geojson
from ..formats.results.routes_xml import save_gpx, save_kml
from ..formats.results.tracks import tracks_of
from ..model.errors import listed
from ..model.front import Front
from ..model.outcome import as_planned_for
from ..model.plan import Plan
from ..model.scenario import Scenario
from ..replay.plans import timed
from .figures import panels_for, save_figure
from .page import save_report
from .schedule import save_damages, save_schedule

_ROUTES = {"routes.geojson": save_geojson, "routes.kml": save_kml, "routes.gpx": save_gpx}
_VIEWS = ("report.html", "schedule.csv", "damage.csv", "plan.png", *_ROUTES)
_log = logging.getLogger(__name__)


def save_views(
    scenario: Scenario,
    front: Front,
    chosen: Plan,
    policy: str,
    folder: Path,
    figures: str | None = None,
    heights: Heights | None = None,
) -> Iterator[Path]:
    """Write a front's views, and yield their paths. `figures` adds a png or svg for each panel."""
    written = set()
    try:
        for path in _saved(scenario, front, chosen, policy, folder, figures, heights):
            written.add(path.name)
            yield path
    finally:
        _warn_of_earlier_views(folder, written)


def _warn_of_earlier_views(folder: Path, written: Collection[str]) -> None:
    """Name what this plan did not replace, as it has no such view or its export failed."""
    if earlier := [name for name in _VIEWS if name not in written and (folder / name).is_file()]:
        _log.warning(
            "%s still has %s of an earlier plan: do not use that with this plan",
            folder,
            listed(earlier),
        )
    if "missions" not in written:
        warn_of_earlier_missions(folder / "missions")


def _saved(
    scenario: Scenario,
    front: Front,
    chosen: Plan,
    policy: str,
    folder: Path,
    figures: str | None,
    heights: Heights | None,
) -> Iterator[Path]:
    scenario = as_planned_for(scenario, chosen)
    planned = scenario.with_margin(front.run.margin)
    chosen = replace(chosen, routes=timed(planned, chosen.routes))
    save_report(scenario, front, chosen, policy, path := folder / "report.html")
    yield path
    save_schedule(planned, chosen, path := folder / "schedule.csv")
    yield path
    save_damages(planned, chosen, path := folder / "damage.csv")
    yield path
    save_figure(scenario, front, chosen, path := folder / "plan.png")
    yield path
    for panel in panels_for(scenario) if figures else ():
        save_figure(scenario, front, chosen, path := folder / f"{panel}.{figures}", [panel])
        yield path
    if scenario.origin:
        tracks = tracks_of(scenario, chosen)
        for name, save in _ROUTES.items():
            save(tracks, path := folder / name)
            yield path
        if heights:
            save_missions(tracks, heights, path := folder / "missions")
            yield path
