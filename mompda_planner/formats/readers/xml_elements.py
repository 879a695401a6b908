"""XML as elements whose names have no prefix, whether or not the file declares its prefixes."""

from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat


def parse_xml(data: bytes) -> Element:
    """Return the root. No entity is fetched; use this only in the converter, which is bounded."""
    builder, parser = TreeBuilder(), expat.ParserCreate()
    parser.StartElementHandler = lambda name, attributes: builder.start(
        _plain(name), {_plain(key): value for key, value in attributes.items()}
    )
    parser.EndElementHandler = lambda name: builder.end(_plain(name))
    parser.CharacterDataHandler = builder.data
    parser.Parse(data, True)
    return builder.close()


def _plain(name: str) -> str:
    return name.rpartition(":")[2]
