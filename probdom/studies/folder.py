"""A study on disk: ``study.json`` and one ``.npz`` file for each finished run. See docs/studies.md."""

import io
import json
import os
from pathlib import Path
from typing import Any

import numpy as np

from probdom.errors import InputError
from probdom.output import write_file
from probdom.problems.fingerprint import Fingerprint
from probdom.problems.identity import doubt_about_function, function_digests
from probdom.studies.plan import Failure, Outcome, Plan, RunKey
from probdom.version import __version__

FORMAT_VERSION = 2
_MANIFEST = "study.json"
_OUTPUTS = ("runs", "curves.csv", "summary.csv", "comparisons.csv", "summary.tex", "report.html")


class StudyFolder:
    """The folder of one plan. A folder that holds anything else is refused before anything is written."""

    def __init__(self, path: str | os.PathLike[str], plan: Plan) -> None:
        try:
            self.path, self._plan, self._format = Path(path), plan, FORMAT_VERSION
            #: Warnings that the stored runs may come from other functions.
            self.warnings: list[str] = []
            self._check()
        except (OSError, TypeError) as error:
            raise InputError(f"out cannot be used as a folder: {error}") from None

    def create(self) -> None:
        """Make the folder and its manifest, unless they are there."""
        if not (self.path / _MANIFEST).exists():
            manifest = {"format": FORMAT_VERSION, "probdom": __version__, "settings": self._plan.describe()}
            digests = {name: function_digests(problem) for name, problem in self._plan.problems.items()}
            if any(digests.values()):
                manifest["functions"] = digests
            write_file(self.path / _MANIFEST, json.dumps(manifest, indent=1), overwrite=False)
        # Another study may have claimed the folder since it was first checked.
        self._check_manifest()

    def load(self) -> dict[RunKey, Outcome | Failure]:
        """The finished runs. A run whose file is damaged counts as missing."""
        outcomes: dict[RunKey, Outcome | Failure] = {}
        for key in self._plan.runs():
            try:
                content = io.BytesIO((self.path / self._name(key)).read_bytes())
                with np.load(content, allow_pickle=False) as stored:
                    outcomes[key] = self._outcome(dict(stored))
            except Exception:  # zipfile, zlib and NumPy each have their own ways to fail
                continue
        return outcomes

    def store(self, key: RunKey, outcome: Outcome) -> None:
        """Put one run on disk."""
        buffer = io.BytesIO()
        np.savez_compressed(buffer, **outcome._asdict())
        write_file(self.path / self._name(key), buffer.getvalue())

    def _outcome(self, arrays: dict[str, Any]) -> Outcome:
        if self._format == 1:
            # Format 1 does not store the evaluations, because all its generations cost the same.
            each = self._plan.settings.population * self._plan.settings.n_samples
            arrays["evaluations"] = each * np.arange(1, len(arrays["sizes"]) + 1)
        arrays["seconds"] = float(arrays["seconds"])
        return Outcome(*(arrays[field] for field in Outcome._fields))

    def _name(self, key: RunKey) -> str:
        # Indices are used because a user's names need not be valid in a path.
        problem = list(self._plan.problems).index(key.problem)
        operator = list(self._plan.operators).index(key.operator)
        return f"runs/p{problem}-o{operator}-s{key.seed}.npz"

    def _check(self) -> None:
        if self.path.exists() and not self.path.is_dir():
            raise InputError(f"{self.path} is a file, not a folder")
        if (self.path / _MANIFEST).exists():
            self._check_manifest()
        elif taken := [name for name in _OUTPUTS if (self.path / name).exists()]:
            raise InputError(f"{self.path} holds no study, but has {taken[0]}, which a study would overwrite")

    def _check_manifest(self) -> None:
        try:
            manifest = json.loads((self.path / _MANIFEST).read_text("utf-8"))
            version, stored = manifest["format"], dict(manifest.get("settings", {}))
        except (OSError, ValueError, KeyError, TypeError):
            raise InputError(f"{self.path / _MANIFEST} is not the manifest of a study") from None
        if version not in (1, FORMAT_VERSION):
            raise InputError(
                f"{self.path} has study format {version}; this probdom reads formats 1 to {FORMAT_VERSION}"
            )
        self._format = version
        if reason := _difference(stored, self._plan.describe()):
            raise InputError(f"{self.path} holds a study with other settings: {reason}. Use another folder")
        stored_functions = manifest.get("functions", {})
        self.warnings = [
            f"Problem {name}: {warning}. The runs in {self.path} are used all the same. "
            "If this function gives other results, use another folder."
            for i, (name, problem) in enumerate(self._plan.problems.items())
            if any(self.path.glob(f"runs/p{i}-*.npz"))
            and (warning := doubt_about_function(problem, stored_functions.get(name)))
        ]


def _difference(stored: dict[str, Any], wanted: dict[str, Any], of: str = "") -> str | None:
    """The first setting that differs, in words."""
    for key in wanted | stored:
        old, new = stored.get(key, "not set"), wanted.get(key, "not set")
        if old == new or (isinstance(new, Fingerprint) and str(old) in new.in_format_1):
            continue
        if key != "problems" or not isinstance(old, list) or not all(isinstance(item, dict) for item in old):
            return f"{key}{of}: {old} there, {new} here"
        names = [[problem.get("name") for problem in side] for side in (old, new)]
        if names[0] != names[1]:
            return f"the problems: {names[0]} there, {names[1]} here"
        for theirs, ours in zip(old, new, strict=True):
            if reason := _difference(theirs, ours, f" of problem {ours['name']}"):
                return reason
    return None
