"""Where the files of config/ are, in a checkout, a colcon install or a wheel's."""

from pathlib import Path

from ..model.errors import InputError


def bundled(name: str) -> Path:
    """Return the path of a file in config/."""
    package = Path(__file__).resolve().parents[1]
    folders = [
        package.parent / "config",
        *(prefix / "share" / package.name / "config" for prefix in package.parents),
    ]
    for folder in folders:
        if (folder / name).is_file():
            return folder / name
    raise InputError(f"the bundled file {name} is missing: install mompda_planner again")


def path_or_example(name: str) -> Path:
    """Return `name` as a path, or the bundled example of that name if there is no such file."""
    path = Path(name).expanduser()
    if name.isidentifier() and not path.is_file():
        try:
            return bundled(f"examples/{name}.yaml")
        except InputError:
            return path
    return path
