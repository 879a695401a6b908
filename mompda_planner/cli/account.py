"""The account of a live or simulated mission, as commands give it."""

from pathlib import Path

from ..model.errors import InputError
from ..report.account import words
from ..report.account.page import save_account
from ..report.account.reading import load_account

_MOST_ROBOTS_PRINTED = 30


def write_account(history: Path, folder: Path) -> Path:
    """Print what a history comes to, write its page, and return the page's path."""
    account, page = load_account(history), folder / "account.html"
    try:
        lines = [*words.troubles(account), *words.sentences(account)]
        save_account(account, page)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError, AttributeError) as error:
        raise InputError(f"{history}: the history is damaged: {error!r}") from None
    if 0 < len(account.robots) <= _MOST_ROBOTS_PRINTED:
        lines += ["", words.robots_table(account).as_text()]
    print(*lines, sep="\n")
    return page
