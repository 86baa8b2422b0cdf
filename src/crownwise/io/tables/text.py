"""The one place where users' files become text."""

import codecs
from pathlib import Path

from crownwise.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, limit: int, whole: bool = True) -> bytes:
    """A `whole` file may be no larger than the limit. Otherwise its start is read."""
    try:
        with path.open("rb") as file:
            size = path.stat().st_size
            content = b"" if whole and size > limit else file.read(min(limit, size or limit) + 1)
    except OSError as error:
        raise InputError(f"{path}: cannot be read ({error.strerror})") from None
    except ValueError as error:
        raise InputError(f"{str(path)!r} is no file name ({error})") from None
    if whole and max(size, len(content)) > limit:
        raise InputError(f"{path}: larger than the limit of {limit / 2**20:g} MiB")
    return content


def decode(content: bytes, where: object, encoding: str | None = None) -> str:
    """Follow a byte-order mark, or else try UTF-8 and then Windows-1252. Line ends become newlines.

    A wrong guess at a code page can garble only letters outside ASCII, never a number.
    """
    encoding = next((name for mark, name in _MARKS if content.startswith(mark)), encoding)
    if encoding is None and b"\0" in content[:200]:
        encoding = "utf-16-le" if content[1:200:2].count(0) > content[:200:2].count(0) else "utf-16-be"
    for candidate in [encoding] if encoding else ["utf-8", "cp1252", "latin-1"]:
        try:
            text = content.decode(candidate)
        except UnicodeError:
            continue
        except LookupError:
            raise InputError(f"{where}: unknown encoding {candidate!r}") from None
        if "\0" not in text:
            text = text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text
            return text.lstrip("\ufeff").rstrip("\x1a")
    raise InputError(f"{where}: not a text file" + (f" in {encoding}" if encoding else ""))
