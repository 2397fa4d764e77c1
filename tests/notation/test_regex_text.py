import pytest

from tests.notation.forms import assert_correct, assert_refused, exercise, outcome

ENDS_IN_ABB = exercise("regex", regex="(a|b)*abb")
DIGITS = tuple("0123456789")

FORMS = [
    "(a|b)*abb",
    " ( a | b ) * a b b \n",
    "(a ∪ b)∗ · a ∘ b . b",
    "(a∣b)⋆ab²",
    "(a|b)^*ab^2",
    "(a|b)^{*}ab{2}",
    "[ab]*abb",
    "[a-b]*abb",
    "[a, b]*abb",
    "[a|b]*abb",
    "{a,b}*abb",
    "$\\{a, b\\}^* abb$",
    "$$\\left(a \\mid b\\right)^{*} \\cdot \\text{abb}$$",
    "\\( (a \\cup b)^* abb \\)",
    "$(a|b)^*abb$",
    "(ε|(a|b)+)abb",
    "(ϵ|(a|b)⁺)abb",
    "(λ|(a|b)^+)abb",
    "(eps|(a|b){1,})abb",
    "(epsilon | (a|b)+) abb",
    "(|(a|b)+)abb",
    "(a|b|∅)*abb",
    "(a|b|{})*abb",
    "(\\e|\\emp|(a|b)+)abb",
    "(𝑎|𝑏)*𝑎𝑏𝑏",
    "R = (a|b)*abb",
    "L(r) = (a|b)*abb",
    "Réponse : (a|b)*abb",
    "Exercice 3\n\n(a|b)*abb",
    "Mon expression régulière :\n(a|b)*abb\n# fin",
    "```\n(a|b)*abb\n```",
    "abb |\n(a|b)+abb",
    "abb\n| (a|b)+abb",
    "lettre = a|b\nlettre* abb",
    "lettre -> a|b\nfin ::= abb\nmot := lettre*fin",
    "tout = {x}*\nx = a|b\n<tout>abb",
]
WRAPPED = ['"(a|b)*abb"', "`(a|b)*abb`", "/^(?:a|b)*abb$/", "1) (a|b)*abb.", "(a|b)*abb  // finit par abb"]


@pytest.mark.parametrize(
    "answer", [*FORMS, "Σ*abb", "(e|Σ+)abb", "(!|Σ+)abb", "(a U b U emptyset)*abb", "[^a]*Σ*abb", *WRAPPED]
)
def test_every_form_is_read(answer):
    assert_correct(ENDS_IN_ABB, answer)


@pytest.mark.parametrize("given", FORMS)
def test_an_instructor_may_use_the_same_forms_with_no_alphabet(given):
    task = exercise("regex", regex=given)
    assert task.public()["alphabet"] == ["a", "b"]
    assert_correct(task, "(a|b)*abb")


@pytest.mark.parametrize(
    ("alphabet", "reference", "answer"),
    [
        (("a", "."), "a\\.a", "a.a"),
        (("a", "e"), "a|e", "e|a"),
        (("a", "+"), "a\\+a", "a+a"),
        (("a", "+"), "\\+aa*", "+a^+"),
        (("a", "+", "-"), "(\\+|-)aa*", "[+-]a+"),
        (("a", "+", "-"), "(\\+|-)aa*", 'sign = "+"|-\nsign a+'),
        (("a", "*", "/"), "/\\*a*\\*/", '/"*"a*"*/"'),
        (("a", "(", ")"), "\\(a\\)", '"("a")"'),
        (("a", "$"), "\\$a\\$", "$a$"),
        (("a", "#"), "\\#a", "#a"),
        (("a", "="), "a\\=a", "a=a"),
        (("a", ","), "a(\\,a)*", "a(,a)*"),
        (("e", "p", "s"), "e p s", "eps"),
        (("if", "id", "++"), 'if id* "++"', "ifid*++"),
        (("a", "b", "ab"), "ab | a b", "a b|ab"),
        (("0", "1"), "(0|1)*00", "{0,1}*0^2"),
        (("0", "1"), "001", "0²1"),
        (("0", "1"), "(0|1)*0(1|11)", "{0,1}*{0}{1, 11}"),
        (("0", "1"), "1*00", "1*{00}"),
        (("0", "1"), "1?0", "1{0,1}0"),
        (("a", "b"), "ab", "aε*b"),
        (("é", "a"), "éa", "e\u0301a"),
        (
            tuple("abcdefghijklmnopqrstuvwxyz") + DIGITS,
            "[a-z][a-z0-9]*",
            "letter = [a-z]\ndigit = [0-9]\nid = letter(letter|digit)*",
        ),
    ],
)
def test_the_exercise_s_own_symbols_win(alphabet, reference, answer):
    assert_correct(exercise("regex", alphabet=alphabet, regex=reference), answer)


@pytest.mark.parametrize(
    ("answer", "line", "column", "says"),
    [
        ("(a|b*abb", 1, 1, "never closed"),
        ("a|b)*", 1, 4, "closes nothing"),
        ("a|*b", 1, 3, "something to repeat"),
        (".*abb", 1, 1, "Write `Σ`"),
        ("a^n", 1, 2, "variable exponent"),
        ("a{3,2}", 1, 2, "smaller number"),
        ("~(ab)", 1, 1, "may not be used"),
        ("a*&b*", 1, 3, "may not be used"),
        ("(a,b)*", 1, 3, "comma is no operator"),
        ("[a-c]", 1, 4, "`c` is not a symbol"),
        ("!ab", 1, 1, "`!` is not a symbol"),
        ("a*\nb*", 2, 1, "second expression"),
        ("abc\nab", 2, 1, "second expression"),
        ("x = a y\ny = b x\nx", 1, 5, "may not use itself"),
        ("x = a x | b", 1, 1, "may not use itself"),
        ("x = a\nx = b\nx", 2, 1, "defined twice"),
        ("a = bb\na*", 1, 1, "cannot name a definition"),
        ("titre\r\n$(a \\cup b)^{*} \\cdot x$", 2, 23, "`x` is not a symbol"),
    ],
)
def test_what_is_not_understood_is_refused_at_its_place(answer, line, column, says):
    assert_refused(ENDS_IN_ABB, answer, line, column, says)


def test_two_readings_are_both_shown():
    assert_refused(
        exercise("regex", alphabet=("a", "b", "ab"), regex="ab a"), "aba", 1, 1, "`ab a` or as `a b a`"
    )
    assert_refused(exercise("regex", regex="001"), "1{0,1}*", 1, 2, "a count or a set")
    assert_refused(exercise("regex", regex="001"), "0^21", 1, 2, "`^{21}` or as `^{2}1`")


@pytest.mark.parametrize(
    ("fields", "answer", "says"),
    [
        ({"regex": "(a|b)*"}, "(a+b)*", "write `|`"),
        ({"regex": "aa*", "plus": "union"}, "a+", "write `^+`"),
        ({"regex": "\\+aa*", "alphabet": ("a", "+")}, "+a+", "it is a symbol"),
    ],
)
def test_the_other_meaning_of_plus_is_pointed_out_and_the_verdict_stands(fields, answer, says):
    result = outcome(exercise("regex", **fields), answer)
    assert result.verdict == "incorrect"
    assert [says in finding.message for finding in result.findings if finding.code == "plus_dialect"] == [
        True
    ]


def test_plus_is_not_blamed_for_another_mistake():
    assert "plus_dialect" not in [finding.code for finding in outcome(ENDS_IN_ABB, "(a+b)*ab").findings]


def test_the_result_says_how_the_answer_was_read():
    assert outcome(ENDS_IN_ABB, "x = (a ∪ b)\nx⁺·((a))b²").read_as == "(a|b)+ab{2}"
