import pytest

from grader import ExerciseError, grade, load_exercise

TRACE = {"kind": "ll1_trace", "grammar": "S -> a", "input": "a"}
ALIASES = "a0: &a0 [x, x]\n" + "".join(f"a{n + 1}: &a{n + 1} [*a{n}, *a{n}]\n" for n in range(40))


@pytest.mark.parametrize(
    ("fields", "field"),
    [
        ({}, "kind"),
        ({"kind": "dfaa"}, "kind"),
        ({"kind": "dfa"}, "reference"),
        ({"kind": "dfa", "regex": "(a"}, "regex"),
        ({"kind": "dfa", "regex": "a", "minimall": True}, "minimall"),
        ({"kind": "dfa", "regex": "a", "alphabet": ["a", "a"]}, "alphabet"),
        ({"kind": "dfa", "regex": "a", "points": -1}, "points"),
        ({"kind": "dfa", "regex": "aaa", "max_states": 2}, "max_states"),
        ({"kind": "nfa", "regex": "aaa", "max_states": 2}, "max_states"),
        ({"kind": "nfa", "reference": {"regex": "b"}, "alphabet": ["a"]}, "reference.regex"),
        ({"kind": "nfa", "reference": {"automaton": "state a\n0 0"}}, "reference.automaton"),
        ({"kind": "regex", "regex": "a", "reference": {"regex": "a"}}, "reference.regex"),
        ({"kind": "first_follow"}, "grammar"),
        ({"kind": "first_follow", "grammar": "S -> a", "ask": []}, "ask"),
        ({"kind": "first_follow", "grammar": "S -> a", "strings": ["z"]}, "strings"),
        ({"kind": "ll1_table", "grammar": "S -> a", "start": "T"}, "start"),
        (TRACE | {"grammar": "S -> a | a a"}, "grammar"),
        (TRACE | {"input": "z"}, "input"),
        (TRACE | {"tokens": {"a": "[0-"}}, "tokens.a"),
    ],
)
def test_the_field_at_fault_is_named(fields, field):
    with pytest.raises(ExerciseError) as refusal:
        load_exercise(fields)
    assert refusal.value.field == field
    assert field in str(refusal.value)
    assert refusal.value.explain("fr") != str(refusal.value)


@pytest.mark.parametrize("symbol", ["0", "01", "no", "null", "1e3", "true"])
def test_yaml_scalars_stay_as_typed(tmp_path, symbol):
    path = tmp_path / "exercise.yaml"
    path.write_text(f"kind: regex\nalphabet: [{symbol}]\nreference:\n  regex: {symbol}\n")
    assert grade(load_exercise(path), "∅").findings[0].word == [symbol]


@pytest.mark.parametrize(
    "content",
    ["", "- dfa", "kind: [", "kind: dfa\nregex: !!python/name:str a", "kind: dfa\nregex: a\n" + ALIASES],
    ids=["empty", "list", "unclosed", "tag", "aliases"],
)
def test_a_bad_file_is_refused(tmp_path, content):
    path = tmp_path / "exercise.yaml"
    path.write_text(content)
    with pytest.raises(ExerciseError):
        load_exercise(path)
