"""The queries of requests, checked."""

from collections.abc import Mapping, Sequence

from ..formats.text.fields import Fields, as_text
from ..model import checks

Query = Mapping[str, Sequence[str]]


def query_fields(query: Query, known: Sequence[str]) -> Fields:
    """Return a query's fields, each with the last value that it was given."""
    return Fields("the query", {key: values[-1] for key, values in query.items()}, known)


def uploaded_name(fields: Fields) -> str:
    """Return the name of the file that is a request's body."""
    return checks.text("name", fields.optional("name", as_text, "file")).strip("/.") or "file"
