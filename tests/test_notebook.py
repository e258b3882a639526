import nbformat
import pytest
from nbclient import NotebookClient

from tests.processes import ROOT

NOTEBOOK = ROOT / "examples" / "samples_to_front.ipynb"


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_the_notebook_is_stored_without_outputs():
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(nbformat.read(NOTEBOOK, 4)))


@pytest.mark.slow
def test_the_notebook_runs_and_shows_all_five_plots(monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    notebook = NotebookClient(nbformat.read(NOTEBOOK, 4), timeout=120).execute()
    outputs = [output for cell in code_cells(notebook) for output in cell.outputs]
    assert sum("application/vnd.plotly.v1+json" in output.get("data", {}) for output in outputs) == 5
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
