"""What a file is, by its content, so that one we cannot read is named and not misread."""

import re

from ...model.errors import InputError

_SIGNATURES = {
    b"PK\x03\x04": "zip",
    b"PK\x05\x06": "zip",
    b"\xd0\xcf\x11\xe0": "xls",
    b"SQLite format 3\0": "gpkg",
    b"\0\0\x27\x0a": "shp",
}
_UNREADABLE = {
    b"%PDF": "a PDF document",
    b"{\\rtf": "an RTF document",
    b"\x89PNG": "a PNG image",
    b"\xff\xd8\xff": "a JPEG image",
    b"GIF8": "a GIF image",
    b"II*\0": "a TIFF image",
    b"MM\0*": "a TIFF image",
    b"II+\0": "a TIFF image",
    b"P5\n": "a PGM image",
    b"\x1f\x8b": "a gzip archive",
    b"BZh9": "a bzip2 archive",
    b"\xfd7zXZ": "an xz archive",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive",
    b"7z\xbc\xaf": "a 7-Zip archive",
    b"Rar!": "a RAR archive",
    b"PAR1": "a Parquet file",
    b"ARROW1": "an Arrow file",
    b"fgb\x03": "a FlatGeobuf file",
    b"\x89HDF": "an HDF5 or NetCDF file",
    b"CDF\x01": "a NetCDF file",
    b"CDF\x02": "a NetCDF file",
    b"\x89MCAP": "an MCAP recording",
    b"#ROSBAG": "a ROS bag",
    b"\0\x01\0\0Standard": "an Access database",
    b"AC10": "an AutoCAD drawing",
}
_MARKUP = {
    "html": "a web page",
    "workbook": "an Excel 2003 XML workbook",
    "ogrvrtdatasource": "a GDAL virtual file, which points at other files",
    "featurecollection": "a GML file",
    "osm": "an OpenStreetMap file",
    "rss": "a news feed",
    "feed": "a news feed",
    "svg": "an SVG image",
}
_PROLOGUE = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+", re.S)
_ROOT = re.compile(r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]", re.I)
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")


def unreadable(what: str) -> InputError:
    advice = (
        "unpack it first"
        if what.endswith("archive")
        else ("save the tasks as CSV, a workbook, GeoJSON, KML, GPX, a GeoPackage or a Shapefile")
    )
    return InputError(f"this is {what}, which cannot be read: {advice}")


def kind_of(data: bytes, suffix: str) -> str:
    """Return zip, xls, gpkg, shp, kml, gpx or text. Any other kind is refused by its name."""
    if suffix.lower() in SHAPEFILE_PARTS:
        raise InputError("this is one part of a Shapefile: give the .shp beside it")
    for signature, what in _UNREADABLE.items():
        if data.startswith(signature) and (signature != b"AC10" or b"\0" in data[:16]):
            raise unreadable(what)
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        raise unreadable("a tar archive")
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            if kind == "gpkg" and data[68:70] != b"GP":
                raise unreadable("an SQLite database and no GeoPackage")
            return kind
    # Markup is ASCII, so without zeros and byte-order marks it reads the same in any encoding.
    head = data[:20_000].replace(b"\0", b"").decode("ascii", "ignore")
    prologue = _PROLOGUE.match(head)
    root = _ROOT.match(head, prologue.end() if prologue else 0)
    if not root or not (head.lstrip().startswith(("<?", "<!")) or "</" in head or "xmlns" in head):
        return "text"
    if root[1].lower() in ("kml", "gpx"):
        return root[1].lower()
    raise unreadable(_MARKUP.get(root[1].lower(), f"an XML file of <{root[1][:40]}>"))
