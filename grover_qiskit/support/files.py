"""Reading users' files as they save them, and writing ours so that a crash leaves the old content or the new."""

from __future__ import annotations

import codecs
import os
import re
import shutil
import uuid
from pathlib import Path

from ..errors import InputError
from .messages import warn
from .options import option

MAX_FILE_BYTES = 200 * 2**20
_MARKS = (  # longest first: UTF-32's mark begins with UTF-16's
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ARCHIVES = (b"PK\x03\x04", b"\x1f\x8b", b"\xfd7zXZ", b"BZh9", b"\xd0\xcf\x11\xe0")
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp932", "gb18030"]
_CODE_PAGES += ["cp949", "cp950", "cp850", "mac_roman"]

PathLike = str | os.PathLike[str]


def absolute(path: PathLike) -> str:
    """Return a path that leads to the same file from any folder."""
    return os.path.abspath(Path(path).expanduser())


def read_bytes(path: PathLike) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"Expected the path of a file, not {type(path).__name__}.")
    try:
        with Path(path).expanduser().open("rb") as stream:
            raw = stream.read(MAX_FILE_BYTES + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    if len(raw) > MAX_FILE_BYTES:
        raise InputError(f"{path} is larger than the limit of {MAX_FILE_BYTES >> 20} MB.")
    return raw


def read_text(path: PathLike, *, encoding: str | None = None, report_guess: bool = False) -> str:
    """``report_guess`` warns if the encoding is in doubt, for formats in which letters matter."""
    text, doubt = decoded_text(path, encoding)
    if doubt and report_guess:
        warn(doubt)
    return text


def decoded_text(path: PathLike, encoding: str | None) -> tuple[str, str | None]:
    """Return a file's text with plain newlines and spaces, and no byte-order mark; and a warning if it is in doubt.

    A legacy code page can only be guessed.
    """
    doubt = None
    raw = read_bytes(path)
    if raw.startswith(_ARCHIVES):
        raise InputError(f"{path} is an archive or a workbook. Unpack it, or save it as text (a table: CSV or .xlsx).")
    chosen = encoding or _marked_encoding(raw)
    if chosen is None and _is_mostly_utf8(raw):
        doubt = f"{path} has bytes that are not UTF-8. Each was read as \ufffd."
        raw = raw.decode(errors="replace").encode()
        chosen = "utf-8"
    if chosen is None:
        chosen = _code_page(raw)
        doubt = f"{path} is not UTF-8 and was read as {chosen}. If letters look wrong, give {option('encoding')}."
    try:
        text = raw.decode(chosen)
    except LookupError:
        raise InputError(f"Unknown encoding {chosen!r}. Try utf-8, utf-16 or cp1252.") from None
    except UnicodeError as error:
        raise InputError(f"{path} is not valid {chosen} text ({error}). Save it as UTF-8.") from None
    text = text.rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(f"{path} is not a text file.")
    return re.sub(r"\r+\n|\r", "\n", text.replace("\ufeff", "").replace("\u00a0", " ")), doubt


def _marked_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    even = raw[0:400:2].count(0)
    odd = raw[1:400:2].count(0)
    if max(even, odd) > max(len(raw[:400]) // 8, 4 * min(even, odd)):  # UTF-16 pads ASCII with zeros
        return "utf-16-le" if odd > even else "utf-16-be"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"


def _is_mostly_utf8(raw: bytes) -> bool:
    """Text in a code page seldom forms UTF-8 letters by chance, so many of them mean a few stray bytes."""
    text = raw.decode(errors="replace")
    strays = text.count("\ufffd")
    return len(text) - len(text.encode("ascii", errors="ignore")) - strays >= 2 * strays


def _code_page(raw: bytes) -> str:
    from charset_normalizer import from_bytes

    matches = from_bytes(raw, cp_isolation=_CODE_PAGES)
    best = matches.best()
    if best is None:
        return "latin-1"
    # A few accents fit many code pages equally well; Western Windows is then the likeliest.
    western = any("cp1252" in match.could_be_from_charset and match.chaos <= best.chaos for match in matches)
    return "cp1252" if western and not re.search(rb"[\x80-\xff]{4}", raw) else best.encoding


def check_writable(path: PathLike) -> None:
    """Refuse a bad destination before the work whose result it is to hold."""
    target = Path(path).expanduser()
    if target.is_dir():
        raise InputError(f"Cannot write {path}: it is a folder. Give a file name.")
    if not target.parent.is_dir():
        raise InputError(f"Cannot write {path}: the folder {target.parent} does not exist.")
    if target.exists() and not os.access(target, os.W_OK):
        raise InputError(f"Cannot write {path}: permission denied.")
    is_replaced = target.is_file() or not target.exists()  # by way of a draft beside it
    if is_replaced and not os.access(target.resolve().parent, os.W_OK):
        raise InputError(f"Cannot write {path}: its folder is read-only. Choose another.")


def write_atomically(path: PathLike, content: str | bytes) -> None:
    check_writable(path)
    data = content.encode() if isinstance(content, str) else content
    target = Path(path).expanduser()
    try:
        if target.exists() and not target.is_file():  # a pipe or a device must not be replaced
            target.write_bytes(data)
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from error


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("wb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
