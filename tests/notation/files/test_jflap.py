import pytest

from grader.errors import ReadError
from grader.notation.automaton import read_automaton
from grader.notation.files.jflap_text import jflap_grammar, jflap_regex_text

STATES = '<state id="0"><initial/></state><state id="1"><final/></state>'


def jflap(body, sort="fa"):
    return f"<structure><type>{sort}</type>\n{body}</structure>"


def labelled(*labels):
    move = "<transition><from>0</from><to>1</to><read>{}</read></transition>"
    return jflap(STATES + "".join(map(move.format, labels)))


def productions(*rules):
    rule = "<production><left>{}</left><right>{}</right></production>"
    return jflap("".join(rule.format(*text.split(">")) for text in rules), "grammar")


@pytest.mark.parametrize(
    ("label", "alphabet", "regex", "codes"),
    [
        ("", "ab", "ε", []),
        ("ab", "ab", "ab", []),
        ("a,b", "ab", "a|b", ["jflap_comma"]),
        ("a, ba", "ab", "a|ba", ["jflap_comma"]),
        ("a,b", "ab,", "a\\,b", []),
        ("λ", "ab", "ε", ["jflap_lambda"]),
        ("λ", "aλ", "λ", []),
        ("a,ϵ", "ab", "a?", ["jflap_comma", "jflap_lambda"]),
        ("a ", "ab", "a", ["jflap_blank"]),
        (" ", "ab", "ε", ["jflap_blank"]),
        ("[a-c]", "abcd", "a|b|c", []),
        ("[", "a[", "\\[", []),
    ],
)
def test_labels(judge, label, alphabet, regex, codes):
    result = judge(labelled(label), regex, alphabet=list(alphabet))
    assert (result.verdict, [finding.code for finding in result.findings]) == ("correct", codes)


def test_words_that_begin_alike_are_deterministic(judge):
    assert judge(labelled("aa", "ab"), "aa|ab", "dfa").verdict == "correct"


@pytest.mark.parametrize(
    ("answer", "code", "words"),
    [
        (b"", "syntax_error", "nothing"),
        (jflap(""), "syntax_error", "no states"),
        (jflap('<state id="0"/>'), "syntax_error", "Initial"),
        (jflap(STATES * 2), "syntax_error", "Two states"),
        (labelled("a").replace("<to>1", "<to>9"), "syntax_error", "id `9`"),
        (labelled("[ab]"), "syntax_error", "`[ab]` has brackets"),
        (labelled("c"), "unknown_symbol", "Line 2"),
        (labelled("a")[:-5], "syntax_error", "cut short"),
        (jflap("", "pda"), "unsupported_format", "pushdown"),
        (jflap("", "turing"), "unsupported_format", "Turing"),
        (jflap("", "mealy"), "unsupported_format", "Mealy"),
        ('<structure type="moore_machine"/>', "unsupported_format", "Moore"),
        (jflap("", "lsystem"), "unsupported_format", "lsystem"),
        (jflap("<expression>a</expression>", "re"), "unsupported_format", "holds a regular expression"),
        ("<svg/>", "unsupported_format", "picture"),
        ('<!DOCTYPE a [<!ENTITY e "a">]>' + labelled("&e;"), "unsupported_format", "DOCTYPE"),
        (jflap("<a>" * 2000), "limit_exceeded", "nesting"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_each_bad_file_has_its_message(judge, answer, code, words):
    (finding,) = judge(answer).findings
    assert finding.code == code
    assert words in finding.message


def test_with_no_alphabet_each_character_is_a_symbol():
    assert read_automaton(labelled("10", "a,b", "λ", "[x-z]"), None).nfa.alphabet == tuple("01abxyz")


def test_version_8_declares_its_alphabet(samples):
    text = (
        samples["eight.jflap"].decode().replace("<symbol>a", "<symbol>,</symbol><symbol>c</symbol><symbol>a")
    )
    assert read_automaton(text, None).nfa.alphabet == ("a", "b", "c")


@pytest.mark.parametrize(
    ("typed", "alphabet", "plain"),
    [("(a+!)b*", ("a", "b"), "(a|ε)b*"), ("a.b+λ", None, "a\\.b|ε"), ("a?+!", ("a", "?", "!"), "a\\?|\\!")],
)
def test_regexes(typed, alphabet, plain):
    seven = jflap(f"<expression>{typed}</expression>", "re")
    eight = f'<structure type="regex"><structure type="exp"><exp>{typed}</exp></structure></structure>'
    assert jflap_regex_text(seven, alphabet) == jflap_regex_text(eight, alphabet) == plain


@pytest.mark.parametrize(
    ("text", "key"),
    [
        (jflap("<expression>(a+)b</expression>", "re"), "lone_plus"),
        (jflap("<expression/>", "re"), "no_expression"),
        (labelled("a"), "wrong_sort"),
    ],
)
def test_bad_regexes(text, key):
    with pytest.raises(ReadError) as caught:
        jflap_regex_text(text, ("a", "b"))
    assert caught.value.message.key == f"files.{key}"


def test_each_capital_is_a_nonterminal():
    grammar = jflap_grammar(productions("S>aSb", "S>", "S>e X", ">"), None)
    assert [rule.right for rule in grammar.rules_of["S"]] == [("a", "S", "b"), (), ("e", "X")]
    assert (grammar.terminals, grammar.productive) == (("a", "b", "e"), {"S"})


def test_given_terminals_cut_a_right_side():
    assert jflap_grammar(productions("S>id+S"), ["id", "+"]).rules[0].right == ("id", "+", "S")


def test_version_8_names_its_start():
    grammar = jflap_grammar(
        '<structure type="grammar"><structure type="start_var"><value>S</value></structure>'
        '<structure type="production_set"><production><rhs/><lhs>B</lhs></production>'
        "<production><rhs>bB</rhs><lhs>S</lhs></production></structure></structure>",
        None,
    )
    assert (grammar.start, grammar.rules) == ("S", (("B", ()), ("S", ("b", "B"))))


def test_a_grammar_must_be_context_free():
    with pytest.raises(ReadError) as caught:
        jflap_grammar(productions("S>aB", "aB>b"), None)
    assert caught.value.code == "unsupported_format"
