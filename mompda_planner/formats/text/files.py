"""Bytes on disk to text and back: the one place that reads and the one that writes."""

import codecs
import os
import stat
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import IO

from ...model.checks import MAX_FILE_BYTES
from ...model.errors import InputError, quoted

PathLike = str | os.PathLike[str]

_NOT_TEXT = "this is not a text file, nor of any other kind that can be read here"
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_bytes(path: Path, limit: int = MAX_FILE_BYTES) -> bytes:
    try:
        size = path.stat().st_size
        data = b""
        if size <= limit:
            with path.open("rb") as file:
                data = file.read((size or limit) + 1)  # a pipe has no size
    except (OSError, ValueError) as error:
        raise InputError(f"cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if max(size, len(data)) > limit:
        raise InputError(f"the file is past the limit of {limit // 2**20} MB")
    return data


def read_text(path: Path, encoding: str | None = None, limit: int = MAX_FILE_BYTES) -> str:
    return decode_text(read_bytes(path, limit), encoding)


def decode_text(data: bytes, encoding: str | None = None) -> str:
    """Return a file's text with plain line ends, whatever saved it."""
    text = _decode(data, encoding).lstrip("\ufeff").removesuffix("\x1a")
    if "\0" in text:
        raise InputError(_NOT_TEXT)
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _decode(data: bytes, encoding: str | None) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), encoding)
    if encoding is None and b"\0" in data[:2] and data[:2] != b"\0\0":
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        return data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding is None and (western := _as_western(data)) is not None:
            return western
        line = data[: error.start].count(b"\n") + 1
        if b"\0" in data[:512] and encoding is None:
            raise InputError(_NOT_TEXT) from None
        raise InputError(
            f"line {line}: byte 0x{data[error.start]:02X} is not {encoding or 'UTF-8'}: save the "
            "file as UTF-8, or give its encoding, as in --encoding cp1251"
        ) from None
    except (LookupError, ValueError):
        raise InputError(f"unknown encoding {quoted(encoding)}") from None


def _as_western(data: bytes) -> str | None:
    """Return the text as Windows-1252, unless it reads like damaged UTF-8 or another script."""
    if not data.decode(errors="ignore").isascii():
        return None
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return None
    is_high = bytes(int(byte >= 0x80) for byte in range(256))
    return None if b"\1\1\1" in data.translate(is_high) else text


@contextmanager
def replacing(path: PathLike) -> Iterator[IO[bytes]]:
    """Yield a file that takes the place of `path` only once it is whole."""
    target = Path(os.path.realpath(path))
    temporary = None
    try:
        if Path(path).exists() and not Path(path).is_file():  # such as /dev/stdout
            with Path(path).open("wb") as stream:
                yield stream
            return
        target.parent.mkdir(parents=True, exist_ok=True)
        temporary = target.with_name(f".{target.name[:100]}.{os.urandom(4).hex()}.part")
        with temporary.open("xb") as file:
            yield file
            file.flush()
            os.fsync(file.fileno())
        with suppress(FileNotFoundError):
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None
    finally:
        if temporary is not None:
            with suppress(OSError):
                temporary.unlink()


def write_text(path: PathLike, text: str, encoding: str = "utf-8") -> None:
    with replacing(path) as file:
        file.write(text.encode(encoding))


def check_writable(folder: Path) -> None:
    """Refuse an output folder before the work is done, not after."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"{folder}: cannot be written to as a folder: {error.strerror}") from None
