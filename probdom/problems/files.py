"""Problems that a user defines in a Python file."""

import sys
import traceback
import types
from collections.abc import Iterable
from pathlib import Path

from probdom.errors import InputError
from probdom.problems.fingerprint import Fingerprint
from probdom.problems.problem import Problem
from probdom.problems.registry import PROBLEMS

#: How the launcher tells the dashboard's process which files to load.
FILES_VARIABLE = "PROBDOM_PROBLEM_FILES"


def load_problems(paths: Iterable[Path]) -> dict[str, Problem]:
    """Run the files, and return by name each `Problem` in their global variables, alone or in a list."""
    problems: dict[str, Problem] = {}
    for path in dict.fromkeys(paths):
        for problem in _load(path):
            if problem.name.lower() in (name.lower() for name in [*PROBLEMS, *problems]):
                raise InputError(
                    f"{path}: the name {problem.name!r} is taken; give the problem another name="
                )
            if "," in problem.name:
                raise InputError(
                    f"{path}: the name {problem.name!r} has a comma, which separates names in lists"
                )
            problems[problem.name] = problem
    return problems


def _load(path: Path) -> list[Problem]:
    try:
        source = path.read_bytes()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    found: list[Problem] = []
    for variable, value in _run(path, source).items():
        for item in value if isinstance(value, list | tuple) else [value]:
            if isinstance(item, Problem) and item not in found:
                if item is value and not item.named:
                    item.name = variable
                item.fingerprint = Fingerprint.of(source)
                found.append(item)
    if not found:
        raise InputError(f"{path} defines no problem; it needs a line like: problem = probdom.Problem(...)")
    return found


def _run(path: Path, source: bytes) -> dict[str, object]:
    module = types.ModuleType("probdom_problem_file")
    module.__file__ = str(path.resolve())
    if str(path.resolve().parent) not in sys.path:
        sys.path.append(str(path.resolve().parent))
    # Dataclasses need the module in sys.modules while it runs. Removing it afterwards makes pickle send
    # its functions to workers by value, so a worker needs no copy of the file.
    sys.modules[module.__name__] = module
    try:
        exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
    except (Exception, SystemExit) as error:
        lines = [f.lineno for f in traceback.extract_tb(error.__traceback__) if f.filename == module.__file__]
        line = lines[-1] if lines else getattr(error, "lineno", 1)
        cause = error.msg if isinstance(error, SyntaxError) else error
        kind = "ValueError" if isinstance(error, InputError) else type(error).__name__
        raise InputError(f"{path}, line {line}: {kind}: {cause}") from None
    finally:
        del sys.modules[module.__name__]
    return vars(module)
