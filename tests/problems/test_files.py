import pytest

from probdom.problems.files import load_problems
from probdom.problems.fingerprint import Fingerprint
from tests.processes import ROOT


def test_only_a_change_of_code_changes_a_files_fingerprint(tmp_path):
    def fingerprint(line):
        (tmp_path / "p.py").write_text(
            f"import probdom\n{line}\nall = [probdom.Problem(abs, [0], [1], name='p')]\n"
        )
        return load_problems([tmp_path / "p.py"])["p"].fingerprint

    assert fingerprint("k = 1") == fingerprint("k=1  # a remark") != fingerprint("k = 2")


def test_a_fingerprint_is_the_same_in_every_python():
    # Python 3.11.7, 3.12.1 and 3.13.0 all gave this.
    assert Fingerprint.of((ROOT / "tests/stored/study-problem.py").read_bytes()) == "e69d7e158478cc36"


@pytest.mark.parametrize(
    "sources",
    [
        ["k = 0", "k = None", "k = False", "k = 0.0", "k = '0'", "k = b'0'", "k = ''", "k = []", "k = ()"],
        ["x[a:]", "x[:a]", "x[::a]", "f(a, b)", "f(a(b))", "f(a)(b)", "{a: b}", "{**b}"],
        ["if a:\n b\n c", "if a:\n b\nc", "if a:\n b\nelse:\n c"],
        ["f'{a}b'", "f'b{a}'", "f'{a:b}'", "f'{a!r}b'", "'{a}b'"],
    ],
)
def test_code_that_is_nearly_the_same_has_another_fingerprint(sources):
    assert len({Fingerprint.of(source.encode()) for source in sources}) == len(sources)
