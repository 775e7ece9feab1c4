"""Reads users' text, from a file, standard input or a string, as numbered lines.

It detects the encoding, unpacks gzipped files, removes what pasting adds, and limits sizes so that bad input fails
fast.
"""

import codecs
import gzip
import io
import logging
import re
import sys
import zlib
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from typing import BinaryIO, cast

import attrs

from hsearch.support.errors import InputError

MAX_FILE_BYTES = 1 << 30
MAX_LINE_LENGTH = 1 << 24

_MAX_GZIP_RATIO = 100  # of unpacked to packed size; for real input it is about 5
_ODD_SPACES = {0xA0: " ", 0x2007: " ", 0x2009: " ", 0x202F: " ", 0x3000: " ", 0x200B: None, 0xFEFF: None}
_FULL_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)} | {0x3001: ord(",")}
_FENCE = re.compile(r"```+\s*(?:[A-Za-z{][^`\d]*\d?[^`\d]*)?")  # perhaps with a language's name


def narrow(text: str) -> str:
    """Returns the text with ASCII in place of the full-width digits and signs that East Asian keyboards type."""
    return text if text.isascii() else text.translate(_FULL_WIDTH)


def _unfenced(line: str) -> str:
    """Removes a Markdown code fence from a line, and keeps any pasted text that shares the line."""
    return "" if len(line) < 200 and _FENCE.fullmatch(line) else line.rstrip().removeprefix("```").removesuffix("```")


class LocatedError(InputError):
    """An error that already names its file and line."""

    source: object = None


@attrs.frozen
class Source:
    """Some input: the file at `path`, the string `text`, or standard input if it has neither."""

    path: Path | None = None
    text: str | None = None

    def lines(self) -> Iterator[tuple[int, str]]:
        """Yields each line's number and text, without line ends, byte-order marks, odd spaces or Markdown fences."""
        try:
            with self._open() as stream:
                for number, line in enumerate(iter(lambda: stream.readline(MAX_LINE_LENGTH), ""), 1):
                    if len(line) == MAX_LINE_LENGTH:
                        raise self.error(f"a line may have at most {MAX_LINE_LENGTH:,} characters", number)
                    if "\0" in line:
                        raise self.error("this is not text", number)
                    if "```" in line:
                        line = _unfenced(line)
                    yield number, (line if line.isascii() else line.translate(_ODD_SPACES)).rstrip("\n")
        except OSError as error:
            raise self.error(f"cannot be read: {error.strerror or error}") from None

    def read(self, most: int = MAX_LINE_LENGTH) -> str:
        """Returns all the text, cleaned as by `lines`. More than `most` characters raise InputError."""
        lines, length = [], 0
        for _, line in self.lines():
            lines.append(line)
            if (length := length + len(line) + 1) > most:
                raise self.error(f"it may have at most {most:,} characters")
        return "\n".join(lines)

    def error(self, message: object, line: int | None = None) -> InputError:
        """Returns an error whose message starts with the file and the line, unless it names them already."""
        if isinstance(message, LocatedError) and message.source is self:
            return message
        error = LocatedError(f"{self._location(line)}{message}")
        error.source = self
        return error

    def warn(self, message: str, line: int | None = None) -> None:
        """Logs a warning that starts with the file and the line."""
        logging.getLogger("hsearch").warning("%s%s", self._location(line), message)

    def _location(self, line: int | None) -> str:
        if self.text is not None:
            return f"line {line}: " if line and "\n" in self.text.strip() else ""
        return f"{self.path or 'standard input'}{f', line {line}' if line else ''}: "

    def _open(self) -> io.TextIOBase:
        if self.text is not None:
            return io.StringIO(self.text, newline=None)
        if self.path is None:
            return _decoded(sys.stdin.buffer)
        if self.path.stat().st_size > MAX_FILE_BYTES:
            raise self.error(f"a file may hold at most {MAX_FILE_BYTES >> 30} GiB")
        file = self.path.open("rb")
        if not (file.seekable() and file.peek(2).startswith(b"\x1f\x8b")):
            return _decoded(file)
        file.close()
        return _decoded(self._unpacked(self.path))

    def _unpacked(self, path: Path) -> BinaryIO:
        """Opens a gzipped file. Its size is checked first, since that is far quicker than reading its lines."""
        most = min(MAX_FILE_BYTES, max(1 << 22, _MAX_GZIP_RATIO * path.stat().st_size))
        try:
            with gzip.open(path) as stream:
                while stream.read(1 << 20):
                    if stream.tell() > most:
                        limit = f"{_MAX_GZIP_RATIO} times its size, and {MAX_FILE_BYTES >> 30} GiB"
                        raise self.error(f"a gzipped file may unpack to at most {limit}")
        except (EOFError, zlib.error, gzip.BadGzipFile):
            raise self.error("this gzipped file is damaged or cut short") from None
        return cast(BinaryIO, gzip.open(path))


def _decoded(binary: BinaryIO) -> io.TextIOBase:
    """Reads a stream as UTF-32 or UTF-16 if its first bytes look so, and otherwise as UTF-8."""
    stream = binary if isinstance(binary, io.BufferedReader) else io.BufferedReader(binary)  # type: ignore[type-var]
    head = stream.peek(4)[:4]
    if head in (codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE):
        encoding = "utf-32"
    elif head[:2] == codecs.BOM_UTF16_LE or (head[:1] != b"\0" and head[1:2] == b"\0"):
        encoding = "utf-16-le"
    elif head[:2] == codecs.BOM_UTF16_BE or (head[:1] == b"\0" and head[1:2] != b"\0"):
        encoding = "utf-16-be"
    else:
        encoding = "utf-8"
    return io.TextIOWrapper(stream, encoding, errors="windows-1252-fallback")


@cache  # so that it is said once
def _warn_of_encoding() -> None:
    logging.getLogger("hsearch").warning("some input is not UTF-8, so it is read as Windows-1252")


def _as_windows_text(error: UnicodeError) -> tuple[str, int]:
    """Decodes bytes that are not UTF-8 as Windows-1252, since they most often come from a spreadsheet there."""
    assert isinstance(error, UnicodeDecodeError)
    _warn_of_encoding()
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252-fallback", _as_windows_text)
