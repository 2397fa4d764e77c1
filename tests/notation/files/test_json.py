import pytest
from automata.fa.dfa import DFA
from automata.fa.nfa import NFA

FIELDS = {"states": [0, 1], "transitions": {0: {"a": 1}}, "initial_state": 0, "final_states": {1}}


def test_the_library_s_own_automata(judge):
    nfa = NFA.from_regex("(a|b)*ab")
    assert judge(nfa.input_parameters).verdict == "correct"
    subsets = DFA.from_nfa(nfa, retain_names=True, minify=False)
    assert judge(subsets.input_parameters, kind="dfa").verdict == "correct"


def test_numbers_are_symbols_and_states(judge):
    fields = FIELDS | {"transitions": {"0": {0: (0, 1.0), "": []}}}
    assert judge(fields, "0+", alphabet=["0"]).verdict == "correct"


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"final_state": 1}, "Did you mean `final_states`"),
        ({"transitions": [[0, "a", 1]]}, "must be an object"),
        ({"initial_state": 2}, "not in your list"),
        ({"initial_state": None}, "start"),
        ({"states": [True]}, "neither text nor a number"),
        ({"stack_symbols": []}, "pushdown"),
    ],
)
def test_mistakes(judge, change, words):
    assert words in judge(FIELDS | change).findings[0].message


def test_a_mistake_in_text_has_its_line(judge, samples):
    (finding,) = judge(samples["object.json"].replace(b'"b": "r"', b'"b": "z"')).model_dump()["findings"]
    assert (finding["line"], finding["code"]) == (4, "syntax_error")


def test_json_as_it_is_typed_and_pasted(judge, samples):
    text = samples["object.json"].decode().replace('["r"]', '["r"],').replace("é", "e\u0301", 1)
    assert judge(f"```json\n// mon automate\n{text}```").verdict == "correct"
