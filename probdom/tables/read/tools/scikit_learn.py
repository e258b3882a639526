"""The ``cv_results_`` of scikit-learn's searches, from a file or as a DataFrame."""

from collections import Counter
from dataclasses import replace

import numpy as np

from probdom.errors import InputError
from probdom.tables.read.column import Column
from probdom.tables.read.repeats import Repeats, key_of, stacked
from probdom.tables.read.sheet import Sheet
from probdom.tables.read.tools.runs import failure_notes
from probdom.tables.roles import Layout, Roles


def read(sheet: Sheet, repeats: Repeats) -> Sheet | None:
    """A row for each candidate and split. Every scorer is signed so that larger is better."""
    names = {key_of(name): name for name in sheet.names}
    scores = [key for key in repeats.columns if str(key).startswith("test_")]
    by = (
        [names["params"]]
        if "params" in names
        else [n for key, n in names.items() if key.startswith("param_")]
    )
    if repeats.noun != "split" or not scores:
        return None
    # A parameter that a candidate lacks is no reason to refuse it, and a dict is a label too.
    labels = {name: sheet.columns[name].cells.map(_label) for name in by}
    tidy = stacked(
        replace(sheet, columns=sheet.columns | {n: Column(n, c) for n, c in labels.items()}), repeats
    )
    if (failed := tidy.columns[scores[0]].missing).all():
        raise InputError(
            "every fit in these results of scikit-learn failed. Mend the search, and run it again"
        )
    if failed.any():
        parts = [tidy.columns[name].cells for name in by or tidy.names[:1]]
        candidates = np.array([" ".join(map(str, own)) for own in zip(*parts, strict=True)], object)
        tidy = tidy.take(~failed, *failure_notes(candidates[failed].tolist(), Counter(candidates[~failed])))
    # A halving search gives its candidates more data in each round.
    within = [names["iter"], repeats.noun] if {"iter", "n_resources"} <= set(names) else [repeats.noun]
    return replace(tidy, layout=Layout(Roles(by=by, maximize=scores[:1], within=within), "scikit-learn"))


def _label(cell: object) -> str:
    return "-" if str(cell) in ("", "nan") else str(cell)
