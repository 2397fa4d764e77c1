import pytest

import grader


@pytest.fixture
def load(tmp_path, samples, workbook):
    folder = tmp_path / "course"
    folder.mkdir()
    sheet = workbook([["état", "a", "b"], ["->0", "0,1", 0], [1, None, 2], ["*2"]])
    for name, data in (samples | {"r.txt": b"(a|b)*ab\n", "g.txt": b"S -> a S | b", "t.xlsx": sheet}).items():
        (folder / name).write_bytes(data)
    (tmp_path / "secret.jff").write_bytes(samples["seven.jff"])
    (folder / "link.jff").symlink_to(tmp_path / "secret.jff")

    def loaded(fields, kind="nfa"):
        (folder / "x.yaml").write_text(f"kind: {kind}\n{fields}")
        return grader.load_exercise(folder / "x.yaml")

    return loaded


@pytest.mark.parametrize(
    "fields",
    [
        "reference: {automaton: {file: seven.jff}}",
        "reference: {automaton: graph.dot}",
        "reference: {file: eight.jflap}",
        "reference: {file: r.txt}",
        "reference: {file: t.xlsx}",
        "automaton: picture.tex",
        "regex: {file: r.txt}",
    ],
)
def test_an_inlined_exercise_stands_alone(load, samples, fields):
    exercise = grader.load_exercise(load(fields).definition())
    assert grader.grade(exercise, samples["four.jff"]).verdict == "correct"


def test_any_text_input_may_be_a_file(load):
    definition = load(
        "grammar: {file: g.txt}\nprompt: {file: r.txt}\ntitle: r.txt", "first_follow"
    ).definition()
    assert [definition[key] for key in ("grammar", "prompt", "title")] == [
        "S -> a S | b",
        "(a|b)*ab\n",
        "r.txt",
    ]


def test_a_token_may_be_called_file(load):
    exercise = load("grammar: S -> file\ninput: x\ntokens: {file: x}", "ll1_trace")
    assert exercise.definition()["tokens"] == {"file": "x"}


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ("automaton: {file: ../secret.jff}", "outside"),
        ("automaton: link.jff", "outside"),
        ("automaton: lost.jff", "no file `lost.jff`"),
        ("reference: {file: .}", "no file"),
        ("reference: {file: [a]}", "one file"),
    ],
)
def test_only_files_in_the_folder(load, fields, words):
    with pytest.raises(grader.ExerciseError, match=words):
        load(fields)


@pytest.mark.parametrize(
    "fields",
    [{"reference": {"file": "a.jff"}}, {"reference": {"regex": {"file": "a.jff"}}}, {"automaton": "a.jff"}],
)
def test_a_mapping_reads_no_path(tmp_path, monkeypatch, samples, fields):
    (tmp_path / "a.jff").write_bytes(samples["seven.jff"])
    monkeypatch.chdir(tmp_path)
    with pytest.raises(grader.ExerciseError, match="Give the file’s text"):
        grader.load_exercise({"kind": "nfa", **fields})
