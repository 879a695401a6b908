"""The scripts and the style that the report, the account and the console share."""

from importlib.resources import files

SHARED_STYLES = ("shared/page.css", "shared/legend.css", "shared/paper.css")
SHARED_SCRIPTS = tuple(
    f"shared/{name}.js"
    for name in (
        "words",
        "names",
        "clock",
        "elements",
        "selection",
        "paper",
        "pen",
        "gestures",
        "map_view",
        "zone_marks",
        "robot_marks",
        "map_marks",
        "time_view",
        "time_rows",
        "front",
    )
)


def joined(*names: str) -> str:
    """Return some of the files in `assets`, one after another."""
    assets = files(__package__) / "assets"
    return "\n".join((assets / name).read_text("utf-8") for name in names)
