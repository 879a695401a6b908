"""Zip archives: workbooks, KMZ and zipped layers are all such."""

import io
import zipfile
from pathlib import PurePosixPath

from ...model.checks import MAX_FILE_BYTES
from ...model.errors import InputError
from .file_kinds import UnreadableError

_MOST_MEMBERS = 10_000
_DOCUMENTS = {
    "word/document.xml": "a Word document",
    "ppt/presentation.xml": "a PowerPoint presentation",
    "Index/Document.iwa": "a Numbers or Pages document",
}


def unpack(data: bytes) -> dict[PurePosixPath, bytes]:
    """Return an archive's files, in its order. Their names are never used as paths."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.is_dir()]
            if len(members) > _MOST_MEMBERS:
                raise InputError(f"the archive is past the limit of {_MOST_MEMBERS:,} files")
            if sum(member.file_size for member in members) > MAX_FILE_BYTES:
                raise InputError(
                    f"the archive unpacks past the limit of {MAX_FILE_BYTES // 2**20} MB"
                )
            return {
                path: _read(archive, member)
                for member in members
                if not (path := PurePosixPath(member.filename.replace("\\", "/"))).name.startswith(
                    "._"
                )
            }
    except InputError:
        raise
    except Exception as error:  # zipfile and zlib raise many kinds
        raise InputError(f"this zip archive is damaged: {error}") from None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    if member.filename in _DOCUMENTS:
        raise UnreadableError(_DOCUMENTS[member.filename])
    if member.flag_bits & 1:
        raise UnreadableError("a password-protected archive")
    # zipfile unpacks the other methods without a bound, whatever size the archive states.
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise UnreadableError("an unusually compressed archive")
    with archive.open(member) as file:
        return file.read(member.file_size + 1)


def workbook_kind(files: dict[PurePosixPath, bytes]) -> str | None:
    if media_type := files.get(PurePosixPath("mimetype")):
        if b"spreadsheet" not in media_type:
            raise UnreadableError("an OpenDocument file and no spreadsheet")
        return "ods"
    kinds = {"xl/workbook.xml": "xlsx", "xl/workbook.bin": "xlsb"}
    return next((kind for name, kind in kinds.items() if PurePosixPath(name) in files), None)
