"""Finding what was installed with the package, in a checkout, by colcon or from a wheel."""

from importlib import import_module
from pathlib import Path
from types import ModuleType

from .model.errors import InputError


def bundled(name: str) -> Path:
    """Return the path of a file in config/."""
    package = Path(__file__).resolve().parent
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


def require(module: str, extra: str) -> ModuleType:
    """Return a module of one of the package's extras, or say how to install it."""
    try:
        return import_module(module)
    except ImportError as error:
        raise InputError(
            f"this needs {module.partition('.')[0]}, which cannot be imported ({error}): "
            f"in mompda_planner's folder, run pip install '.[{extra}]'"
        ) from None
