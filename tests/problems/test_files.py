from probdom.problems.files import load_problems


def test_only_a_change_of_code_changes_a_files_fingerprint(tmp_path):
    def fingerprint(line):
        (tmp_path / "p.py").write_text(
            f"import probdom\n{line}\nall = [probdom.Problem(abs, [0], [1], name='p')]\n"
        )
        return load_problems([tmp_path / "p.py"])["p"].fingerprint

    assert fingerprint("k = 1") == fingerprint("k=1  # a remark") != fingerprint("k = 2")
