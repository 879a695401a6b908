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
_LANES, _FEED = "a graph of lanes", "a news feed"
_AIRSPACE = "a list of airspaces"
_MARKUP = {
    "html": "a web page",
    "workbook": "an Excel 2003 XML workbook",
    "ogrvrtdatasource": "a GDAL virtual file, which points at other files",
    "featurecollection": "a GML file",
    "osm": f"an OpenStreetMap or Lanelet2 file, {_LANES}",
    "opendrive": f"an OpenDRIVE road network, {_LANES}",
    "graphml": f"a GraphML file, {_LANES}",
    "rss": f"RSS or GeoRSS, {_FEED}",
    "rdf": f"RDF, as in RSS 1.0, {_FEED}",
    "feed": f"Atom or GeoRSS, {_FEED}",
    "alert": f"a CAP alert, {_FEED}",
    "edxldistribution": f"a list of CAP alerts, {_FEED}",
    "exceptionreport": "a map server's report of an error",
    "serviceexceptionreport": "a map server's report of an error",
    "svg": "an SVG image",
}
# Kinds of text, by patterns that all occur in them. They are too large to parse first.
_TEXTS = {
    f"a Nav2 route graph, {_LANES}": (rb'"startid"\s*:', rb'"endid"\s*:', rb'"features"\s*:'),
    f"a VDA 5050 layout (LIF) or order, {_LANES}": (rb'"startNodeId"\s*:', rb'"edges"\s*:'),
    f"an Open-RMF building or navigation graph, {_LANES}": (
        rb'levels"?:\s*[\s{]',
        rb'vertices"?:\s*[-[]',
    ),
    f"JSON Feed, {_FEED}": (rb'"version"\s*:\s*"https?:\\?/\\?/jsonfeed\.org',),
    f"EUROCAE ED-269, {_AIRSPACE}": (rb'"horizontalProjection"\s*:', rb'"geometry"\s*:\s*\['),
    f"OpenAir, {_AIRSPACE}": (rb"(?m)^(\xef\xbb\xbf)?AC +[A-Z]", rb"(?m)^(D[ABCP] +\d|V +X *=)"),
}
_ADVICE = {
    "archive": "unpack it first",
    _LANES: "give the floor as map: a Nav2 map's YAML, or the seconds along the lanes as "
    "travel_times, and the tasks as a table of their own",
    _FEED: "its publisher may offer the same incidents as GeoJSON, JSON, KML or CSV",
    _AIRSPACE: "give the zones as GeoJSON, such as ED-318, or as KML, which its publisher may "
    "offer too",
    "error": "ask the server again",
}
_SAVE_AS = "save the table as CSV, a workbook, JSON, GeoJSON, KML, GPX, a GeoPackage or a Shapefile"
_NETPBM = re.compile(rb"P[1-6]\s+(#|\d+\s+\d+\s)")
_PROLOGUE = re.compile(r"(?:\s|<\?.*?\?>|<!--.*?-->)*+", re.S)
_ROOT = re.compile(r"<(?:!DOCTYPE\s+)?(?:[\w.-]+:)?([A-Za-z][\w.-]*)[\s/>]", re.I)
SHAPEFILE_PARTS = (".dbf", ".shx", ".prj", ".cpg")


class UnreadableError(InputError):
    """A file of a kind that we can name, and cannot read."""

    def __init__(self, what: str) -> None:
        advice = next((text for end, text in _ADVICE.items() if what.endswith(end)), _SAVE_AS)
        super().__init__(f"this is {what}, which cannot be read: {advice}")
        self.what = what
        self.is_graph = what.endswith(_LANES)


def kind_of(data: bytes, suffix: str) -> str:
    """Return zip, xls, gpkg, shp, kml, gpx or text. Any other kind is refused by its name."""
    if suffix.lower() in SHAPEFILE_PARTS:
        raise InputError("this is one part of a Shapefile: give the .shp beside it")
    for signature, what in _UNREADABLE.items():
        if data.startswith(signature) and (signature != b"AC10" or b"\0" in data[:16]):
            raise UnreadableError(what)
    if _NETPBM.match(data[:200]):
        raise UnreadableError("a PGM image")
    if data.startswith(b"BM") and data[6:10] == bytes(4):
        raise UnreadableError("a BMP image")
    if data[257:262] == b"ustar" and b"\0" in data[:257]:
        raise UnreadableError("a tar archive")
    for signature, kind in _SIGNATURES.items():
        if data.startswith(signature):
            if kind == "gpkg" and data[68:70] != b"GP":
                raise UnreadableError("an SQLite database and no GeoPackage")
            return kind
    # Markup is ASCII, so without zeros and byte-order marks it reads the same in any encoding.
    head = data[:20_000].replace(b"\0", b"").decode("ascii", "ignore")
    prologue = _PROLOGUE.match(head)
    root = _ROOT.match(head, prologue.end() if prologue else 0)
    if not root or not (head.lstrip().startswith(("<?", "<!")) or "</" in head or "xmlns" in head):
        _refuse_known_texts(data.replace(b"\0", b""))
        return "text"
    if root[1].lower() in ("kml", "gpx"):
        return root[1].lower()
    raise UnreadableError(_MARKUP.get(root[1].lower(), f"an XML file of <{root[1][:40]}>"))


def _refuse_known_texts(data: bytes) -> None:
    for what, patterns in _TEXTS.items():
        if all(re.search(pattern, data) for pattern in patterns):
            raise UnreadableError(what)
