"""The process that conversion.py starts. It prints a file's tables as JSON, or why it cannot."""

import json
import resource
import sys
import warnings
from contextlib import suppress

from .gis_layers import layers
from .workbook_sheets import sheets

_MOST_BYTES = 2 * 2**30


def main(path: str) -> None:
    warnings.simplefilter("ignore")
    for limit, most in ((resource.RLIMIT_DATA, _MOST_BYTES), (resource.RLIMIT_CORE, 0)):
        with suppress(ValueError):  # it is lower already
            resource.setrlimit(limit, (most, most))
    answer: object
    try:
        answer = (layers if path.endswith((".kml", ".gpx", ".gpkg", ".shp")) else sheets)(path)
    except Exception as error:
        answer = str(error).partition("; It might help")[0] or type(error).__name__
    sys.stdout.write(json.dumps(answer, default=str))


if __name__ == "__main__":
    main(sys.argv[1])
