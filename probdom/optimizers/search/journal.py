"""A search on disk, as one line of JSON for each record. docs/journal.md describes the format."""

import contextlib
import json
import os
import time
from collections.abc import Iterable, Iterator
from io import FileIO
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from probdom.arrays import Floats
from probdom.errors import InputError
from probdom.optimizers.search.engine import CheckStart
from probdom.problems.identity import describe_problem, doubt_about_function, function_digests, without_state
from probdom.problems.problem import Problem

FORMAT_VERSION = 2
_FIRST_BYTES = b'{"journal": "probdom"'
#: A killed process loses nothing that it wrote. A power cut loses what was written in this many seconds.
_SYNC_SECONDS = 1.0
_POLL_SECONDS = 0.02
_BLOCK_BYTES = 1 << 16


class Attempt(NamedTuple):
    """The start of a search with these settings. It begins with every evaluation stored before it."""

    settings: dict[str, Any]


class Request(NamedTuple):
    """The designs that were handed out together, numbered from ``first``."""

    first: int
    x: Floats


class Evaluation(NamedTuple):
    """One finished evaluation. If it failed, ``error`` says why, and ``values`` is a single NaN."""

    number: int
    x: Floats
    values: Floats
    error: str | None = None

    @classmethod
    def failed(cls, number: int, x: Floats, error: str) -> "Evaluation":
        """An evaluation without values."""
        return cls(number, x, np.array([np.nan]), error)


Record: TypeAlias = Attempt | Request | Evaluation | CheckStart


class Journal:
    """The journal of one problem. It can be read and written only while it is `locked`.

    A file that holds anything else is refused before anything is written.
    """

    _file: FileIO

    def __init__(self, path: str | os.PathLike[str], problem: Problem) -> None:
        try:
            self.path = Path(path).absolute()
        except TypeError as error:
            raise InputError(f"checkpoint cannot be used as a file: {error}") from None
        #: The offset at which the complete lines end.
        self.end = 0
        self._problem, self._digests = problem, function_digests(problem)
        self._heading: dict[str, Any] | None = None
        self._lacks_line_break, self._synced_at, self._synced_end = False, 0.0, 0

    @contextlib.contextmanager
    def locked(self, wait_seconds: float = 0) -> Iterator[None]:
        """Open the file for this process alone, waiting so long for another to let go of it."""
        try:
            self.path.parent.mkdir(parents=True, exist_ok=True)
            file = self.path.open("a+b", buffering=0)
        except OSError as error:
            raise InputError(f"checkpoint cannot be used as a file: {error}") from None
        with file, _lock(file, self.path, wait_seconds):
            self._file = file
            try:
                self._inspect()
                yield
            finally:
                with contextlib.suppress(OSError):
                    self._sync()
                del self._file

    def doubt(self) -> str | None:
        """A warning, if the stored evaluations may come from another function."""
        if self._heading and (doubt := doubt_about_function(self._problem, self._heading.get("function"))):
            return (
                f"{doubt}. The evaluations in {self.path} are used all the same. "
                "If this function gives other results, use another file."
            )
        return None

    def records(self, start: int = 0, stop: int | None = None) -> Iterator[Record]:
        """The records between two offsets, read one at a time."""
        for offset, line in self._lines(start, stop):
            if offset and line.strip():
                yield self._parse(offset, line)

    def last_attempt(self) -> tuple[Attempt, int, int] | None:
        """The latest attempt, with the offsets at which its line starts and stops."""
        found = None
        for offset, line in self._lines():
            if offset and b'"seed"' in line and isinstance(record := self._parse(offset, line), Attempt):
                found = record, offset, offset + len(line)
        return found

    def append(self, records: Iterable[Record]) -> None:
        """Store all of the records, or none."""
        lines = [_as_json(record) for record in records]
        heading = self._heading or self._new_heading()
        if not self._heading:
            lines.insert(0, heading)
        content = b"\n" * self._lacks_line_break + "".join(json.dumps(line) + "\n" for line in lines).encode()
        try:
            if self._file.seek(0, os.SEEK_END) != self.end:
                self._file.truncate(self.end)
            rest = memoryview(content)
            while rest:
                rest = rest[self._file.write(rest) :]
            self.end, self._heading, self._lacks_line_break = self.end + len(content), heading, False
            if time.monotonic() - self._synced_at > _SYNC_SECONDS:
                self._sync()
        except OSError as error:
            with contextlib.suppress(OSError):
                self._file.truncate(self.end)
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None

    def forget_last_failures(self) -> None:
        """Drop the failures since the last success, so that they are tried again once their cause is gone."""
        ends = (offset + len(line) for offset, line in self._lines() if b'"error": ' not in line)
        # With nothing left, the first line goes too, so that the mended function is not taken for another.
        keeps_work = any(b'"values": ' in line or b'"asked": ' in line for _, line in self._lines())
        self.end = max(ends) if keeps_work else 0
        self._file.truncate(self.end)

    def _sync(self) -> None:
        if self.end != self._synced_end:
            os.fsync(self._file.fileno())
            self._synced_at, self._synced_end = time.monotonic(), self.end

    def _lines(self, start: int = 0, stop: int | None = None) -> Iterator[tuple[int, bytes]]:
        """Each complete line, after its offset."""
        # On Windows, only the handle that holds the lock may read.
        with open(self._file.fileno(), "rb", _BLOCK_BYTES, closefd=False) as reader:
            reader.seek(offset := start)
            while offset < (self.end if stop is None else stop) and (line := reader.readline()):
                yield offset, line
                offset += len(line)

    def _inspect(self) -> None:
        """Find where the complete lines end, and check that they belong to this problem."""
        self._file.seek(0)
        if not _FIRST_BYTES.startswith(self._file.read(len(_FIRST_BYTES))):
            raise InputError(f"{self.path} is not the journal of a search; name another file")
        size, tail = self._file.seek(0, os.SEEK_END), b""
        while b"\n" not in tail and (unread := size - len(tail)):
            self._file.seek(max(unread - _BLOCK_BYTES, 0))
            tail = self._file.read(min(unread, _BLOCK_BYTES)) + tail
        last = tail.rpartition(b"\n")[2]
        # A last line that a crash cut short is dropped, unless it lacks only its line break.
        self._lacks_line_break = _is_json(last)
        self.end = self._synced_end = size if self._lacks_line_break else size - len(last)
        self._heading = None
        for _, line in self._lines(stop=min(self.end, 1)):
            with self._reporting_damage(0):
                self._heading = self._checked(json.loads(line))

    def _new_heading(self) -> dict[str, Any]:
        return {
            "journal": "probdom",
            "format": FORMAT_VERSION,
            "problem": describe_problem(self._problem),
            "function": without_state(self._digests, function_digests(self._problem)),
        }

    def _checked(self, heading: dict[str, Any]) -> dict[str, Any]:
        if heading["format"] not in (1, FORMAT_VERSION):
            raise InputError(
                f"{self.path} has journal format {heading['format']}; "
                f"this probdom reads formats 1 to {FORMAT_VERSION}"
            )
        stored = {"kinds": []} | heading["problem"]  # Format 1 knew only real variables.
        for key, wanted in describe_problem(self._problem).items():
            if None not in (stored.get(key), wanted) and stored[key] != wanted:
                waiver = ', or, if the edit left the results alone, set "source" to null in its first line'
                raise InputError(
                    f"{self.path} is the journal of another problem: {key} is {stored[key]} there, "
                    f"and {wanted} here. Use another one{waiver if key == 'source' else ''}"
                )
        return heading

    def _parse(self, offset: int, line: bytes) -> Record:
        try:
            return _from_json(json.loads(line), self._problem.n_var)
        except Exception:
            with self._reporting_damage(offset):
                raise

    @contextlib.contextmanager
    def _reporting_damage(self, offset: int) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, AttributeError):
            number = 1 + sum(1 for _ in self._lines(stop=offset))
            raise InputError(f"{self.path} is damaged in line {number}; mend or delete that line") from None


@contextlib.contextmanager
def _lock(file: FileIO, path: Path, wait_seconds: float) -> Iterator[None]:
    """The operating system's lock on the file itself, which ends with the process if that is killed."""
    import filelock  # It takes a tenth of a second to load, and most searches have no journal.

    deadline = time.monotonic() + wait_seconds
    with contextlib.suppress(OSError):  # Some network file systems have no locks.
        while not filelock.lock_descriptor(file.fileno(), blocking=False):
            if time.monotonic() >= deadline:
                raise InputError(f"{path} is in use by another search")
            time.sleep(_POLL_SECONDS)
    try:
        yield
    finally:
        with contextlib.suppress(OSError):
            filelock.unlock_descriptor(file.fileno())


def _is_json(line: bytes) -> bool:
    try:
        json.loads(line)
    except ValueError:
        return False
    return True


def _as_json(record: Record) -> dict[str, Any]:
    match record:
        case Attempt(settings):
            return settings
        case Request(first, x):
            return {"asked": first, "designs": x.tolist()}
        case CheckStart(after, evaluations, designs):
            return {"check_after": after, "check_size": evaluations, "designs": designs.tolist()}
        case Evaluation(number, x, values, error):
            outcome = {"values": values.tolist()} if error is None else {"error": error}
            return {"evaluation": number, "x": x.tolist(), **outcome}


def _from_json(line: dict[str, Any], n_var: int) -> Record:
    if "seed" in line:
        return Attempt(line | {"seed": int(line["seed"])})
    if "designs" in line:
        designs = np.array(line["designs"], float).reshape(len(line["designs"]), n_var)
        if "asked" in line:
            return Request(int(line["asked"]), designs)
        return CheckStart(int(line["check_after"]), int(line["check_size"]), designs)
    number, x = int(line["evaluation"]), np.array(line["x"], float).reshape(n_var)
    if "error" in line:
        return Evaluation.failed(number, x, str(line["error"]))
    return Evaluation(number, x, np.array([float(value) for value in line["values"]]))
