"""A search's evaluations on disk, one line of JSON each. docs/design.md describes the format."""

import contextlib
import hashlib
import inspect
import json
import os
import sys
import time
import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from probdom.errors import InputError
from probdom.problems.benchmark import Benchmark
from probdom.problems.problem import Problem

FORMAT_VERSION = 1
_OPENING = b'{"journal": "probdom"'
_SYNC_SECONDS = 1.0


class Entry(NamedTuple):
    """One finished evaluation: its ``values``, or else its ``error``."""

    evaluation: int
    x: list[float]
    values: list[float] | None
    error: str | None


class Journal:
    """The journal of one problem. A file that holds anything else is refused before anything is written.

    Its entries come in *attempts*. The ``latest`` were asked for by one search with ``seed``, which
    began with the ``earlier`` ones.
    """

    def __init__(self, path: str | os.PathLike[str], problem: Problem) -> None:
        self.earlier: list[Entry] = []
        self.latest: dict[int, Entry] = {}
        self.seed: int | None = None
        self.attempts = self._size = 0
        self._problem, self._unwritten, self._synced = problem, b"", 0.0
        try:
            self.path = Path(path)
            self.path.parent.mkdir(parents=True, exist_ok=True)
            self._file = self.path.open("a+b", buffering=0)
        except (OSError, TypeError) as error:
            raise InputError(f"checkpoint cannot be used as a file: {error}") from None
        try:
            self._lock()
            self._read()
        except BaseException:
            self._file.close()
            raise

    def begin(self, seed: int) -> None:
        """Start another attempt. It is written with its first entry."""
        self._open_attempt(seed)
        self._unwritten += _line({"seed": seed})

    def append(self, entries: Iterable[Entry]) -> None:
        """Store evaluations that have just finished."""
        records = [{k: v for k, v in entry._asdict().items() if v is not None} for entry in entries]
        content = self._unwritten + b"".join(map(_line, records))
        try:
            if self._file.tell() != self._size:
                self._file.truncate(self._size)
            rest = memoryview(content)
            while rest:
                rest = rest[self._file.write(rest) :]
            # A killed process loses nothing that was written; a power cut needs this.
            if time.monotonic() - self._synced > _SYNC_SECONDS:
                os.fsync(self._file.fileno())
                self._synced = time.monotonic()
        except OSError as error:
            raise InputError(f"cannot write {self.path}: {error.strerror}") from None
        self._size, self._unwritten = self._size + len(content), b""

    def forget_last_failures(self) -> None:
        """Drop the failures since the last success, so that they are tried again once their cause is gone."""
        self._file.seek(0)
        lines = self._file.readall()[: self._size].splitlines(keepends=True)
        while lines and "error" in json.loads(lines[-1]):
            self._size -= len(lines.pop())
        self._file.truncate(self._size)

    def close(self) -> None:
        """Let go of the file."""
        with contextlib.suppress(OSError):
            os.fsync(self._file.fileno())
        self._file.close()

    def _open_attempt(self, seed: int) -> None:
        self.earlier += [self.latest[number] for number in sorted(self.latest)]
        self.latest, self.seed, self.attempts = {}, seed, self.attempts + 1

    def _lock(self) -> None:
        if sys.platform != "win32":
            import fcntl

            try:
                fcntl.flock(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise InputError(f"{self.path} is in use by another search") from None
            except OSError:
                pass  # Some network file systems have no locks.

    def _read(self) -> None:
        self._file.seek(0)
        content = self._file.readall()
        if not _OPENING.startswith(content[: len(_OPENING)]):
            raise InputError(f"{self.path} is not the journal of a search; name another file")
        *lines, last = content.split(b"\n")
        self._size = len(content) - len(last)
        with contextlib.suppress(ValueError):
            # A last line that a crash cut short is dropped. This one lacks only its line break.
            json.loads(last)
            lines, self._size, self._unwritten = [*lines, last], len(content), b"\n"
        if not lines:
            heading = {"journal": "probdom", "format": FORMAT_VERSION, "problem": _describe(self._problem)}
            self._unwritten = _line(heading | {"function": _digest(self._problem)})
        for number, line in enumerate(lines, 1):
            try:
                (self._take if number > 1 else self._check_heading)(json.loads(line))
            except InputError:
                raise
            except (ValueError, KeyError, TypeError, AttributeError):
                raise InputError(
                    f"{self.path} is damaged in line {number}; mend or delete that line"
                ) from None

    def _take(self, record: dict[str, Any]) -> None:
        if "seed" in record:
            self._open_attempt(int(record["seed"]))
            return
        x, failed = list(map(float, record["x"])), "error" in record
        values, error = (None, str(record["error"])) if failed else (list(map(float, record["values"])), None)
        if len(x) != self._problem.n_var or self.seed is None:
            raise ValueError
        self.latest[int(record["evaluation"])] = Entry(int(record["evaluation"]), x, values, error)

    def _check_heading(self, heading: dict[str, Any]) -> None:
        if heading["format"] != FORMAT_VERSION:
            raise InputError(
                f"{self.path} has journal format {heading['format']}; this probdom reads {FORMAT_VERSION}"
            )
        stored = heading["problem"]
        for key, wanted in _describe(self._problem).items():
            if None not in (stored.get(key), wanted) and stored[key] != wanted:
                advice = "Use another one"
                if key == "source":
                    advice += (
                        ', or, if the edit left the results alone, set "source" to null in its first line'
                    )
                raise InputError(
                    f"{self.path} is the journal of another problem: {key} is {stored[key]} there, "
                    f"and {wanted} here. {advice}"
                )
        digests = {heading.get("function"), _digest(self._problem)}
        if len(digests) > 1 and None not in digests:
            warnings.warn(
                f"The function's text has changed since {self.path} was begun. Its stored evaluations are "
                "used; if the results have changed too, use another file.",
                stacklevel=5,
            )


def _line(record: dict[str, Any]) -> bytes:
    return json.dumps(record).encode() + b"\n"


def _describe(problem: Problem) -> dict[str, Any]:
    return {
        "name": problem.name,
        "lower": problem.lower.tolist(),
        "upper": problem.upper.tolist(),
        "maximize": np.asarray(problem.maximize).tolist(),
        "variables": list(problem.variable_names),
        "objectives": list(problem.objective_names or ()),
        "n_obj": problem.n_obj,
        "constraints": list(problem.constraint_names),
        "reliability": problem.reliability.tolist(),
        "noise": problem.noise if isinstance(problem, Benchmark) else None,
        "source": problem.fingerprint,
    }


def _digest(problem: Problem) -> str | None:
    """Of the text of a function that is neither built in nor covered by its file's digest."""
    if problem.fingerprint is None and not isinstance(problem, Benchmark):
        with contextlib.suppress(OSError, TypeError):
            return hashlib.sha256("".join(inspect.getsource(problem.function).split()).encode()).hexdigest()[
                :16
            ]
    return None
