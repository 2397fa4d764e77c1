import pytest

import grader
from tests.oracles.results import graded

TREE = "[S a [T [S c] [S a [T ε] b]] b]"
OUTLINE = [
    (0, "S"),
    (1, "a"),
    (1, "T"),
    (2, "S"),
    (3, "c"),
    (2, "S"),
    (3, "a"),
    (3, "T"),
    (4, "ε"),
    (3, "b"),
    (1, "b"),
]


def exercise(grammar="S -> a T b | c\nT -> S S | ε", word="acabb", **more):
    return grader.load_exercise({"kind": "parse_tree", "grammar": grammar, "input": word, **more})


def outline(guide, branch=None):
    return "\n".join(
        guide * (depth - 1) + (branch or guide) * bool(depth) + label for depth, label in OUTLINE
    )


@pytest.mark.parametrize(
    "answer",
    [
        "[S a [T [S c] [S a [T] b]] b]",
        "[ S a [ T [ S c ] [ S a [ T eps ] b ] ] b ]",
        "[Sa[T[Sc][Sa[Tλ]b]]b].",
        "[S a\n   [T [S c]\n      [S a [T ε] b]]\n   b]",
        "(S a (T (S c) (S a (T ε) b)) b)",
        "S(a, T(S(c), S(a, T(ε), b)), b)",
        "S(aT(S(c)S(aT()b))b)",
        "S (a, T (S (c), S (a, T (ε), b)), b)",
        "S[a T[S[c] S[a T[ε] b]] b]",
        '["S", "a", ["T", ["S", "c"], ["S", "a", ["T", ""], "b"]], "b"]',
        r"\Tree [.S a [.T [.S c ] [.S a [.T $\epsilon$ ] b ] ] b ]",
        r"\begin{tikzpicture} \Tree [.{$S$} a [.$T$ [.S c ] [.S a [.T {} ] b ] ] b ] \end{tikzpicture}",
        "\\begin{forest} for tree={s sep=2em}\n"
        "[S [a] [T [S [c]] [S [a] [T [$\\varepsilon$]] [b]]] [b]]\n\\end{forest}",
        f"Arbre de dérivation du mot acabb :\n{TREE}",
        f"Parse tree: {TREE}",
        f"# Exercise 2\n```\n{TREE}\n```\nThat is the tree.",
        *(outline(guide) for guide in (" ", "    ", "\t", "-", "| ", "..")),
        *(
            outline(*signs)
            for signs in [("│   ", "├── "), ("│ ", "└─"), ("|   ", "|-- "), ("|  ", "+--"), ("  ", "- ")]
        ),
        outline("    ", "`-- "),
        "Parse tree\n" + outline("  ").replace("\n        ε", ""),
        {"S": ["a", {"T": [{"S": "c"}, {"S": ["a", {"T": []}, "b"]}]}, "b"]},
    ],
)
def test_spellings(answer):
    result = graded(exercise(), answer)
    assert (result.verdict, result.read_as) == ("correct", TREE)


@pytest.mark.parametrize(
    ("grammar", "word", "answers"),
    [
        (
            "S -> [ S ] S | ε",
            "[]",
            [
                "[S '[' [S ε] ']' [S ε]]",
                "[S [ [S ε] ] [S ε]]",
                "[S [[S]][S]]",
                r"\Tree [.S {[} [.S $\epsilon$ ] {]} [.S $\epsilon$ ] ]",
                "[S [{[}] [S] [{]}] [S]]",
                "S([, S(ε), ], S(ε))",
                "S\n  [\n  S\n  ]\n  S",
            ],
        ),
        ("S -> a ] | ] S", "]a]", ["[S ] [S a ]]]", "[S ] [S a ] ] ]"]),
        (
            "S -> ( S ) | x",
            "(x)",
            [
                "[S ( [S x] )]",
                "[S ([S x])]",
                "S((, S(x), ))",
                "S('(', S(x), ')')",
                "S(( S(x) ))",
                "(S ( (S x) ))",
                "[S [(] [S [x]] [)]]",
            ],
        ),
        (
            "L -> x , L | x",
            "x,x",
            ["[L x , [L x]]", "L(x , L(x))", "L(x, ',', L(x))", "L(x, ,, L(x))", "L\n x\n ,\n L\n  x"],
        ),
        (
            "S -> x '|' S | - | *",
            "x|-",
            ["S\n x\n |\n S\n  -", "S\n|-- x\n|-- |\n`-- S\n    `-- -", "S\n├─x\n├─|\n└─S\n  └─-"],
        ),
        ("S -> { S } | x", "{x}", ["[S { [S x] }]", "[S {[S x]}]", r"\Tree [.S \{ [.S x ] \} ]"]),
        ("E -> a E'\nE' -> a E' | ε", "aa", ["[E a [E' a [E']]]", "E(a, E′(a, E’(ε)))", "[E a[E'a[E'ε]]]"]),
        ("<a b> ::= x <a b> | y", "x y", ["[<a b> x [<a b> y]]", "<a b>\n  x\n  <a b>\n    y"]),
    ],
)
def test_the_grammar_s_symbols_win(grammar, word, answers):
    task = exercise(grammar, word)
    for answer in answers:
        assert graded(task, answer).read_as == grader.solve(task).strip(), answer


@pytest.mark.parametrize("leaf", ["nb", "3", "[nb 3]", "nb(3)", "nb:3"])
def test_lexemes(leaf):
    task = exercise("E -> ( E ) | nb", "(3)", tokens={"nb": "[0-9]+"})
    assert graded(task, f"[E ( [E {leaf}] )]").verdict == "correct"
    assert graded(task, f"E\n (\n E\n  {leaf.strip('[]')}\n )").verdict == "correct"


@pytest.mark.parametrize(
    ("answer", "place", "words"),
    [
        ("[S a\n [T z] b]", (2, 5), "not a symbol"),
        ("[S a [T ε b]", (1, 2), "never closed"),
        ("[S c]]", (1, 6), "closes nothing"),
        ("[S a [T]] b", (1, 11), "outside"),
        ("[S c] [S c]", (1, 8), "second tree"),
        ("S\n    a\n  T", (3, 3), "lines up"),
        ("S\n  a T b", (2, 3), "several nodes"),
        ("  S\n/ | \\\na T b", (2, 1), "slanted"),
        ("S => aTb => ab", (1, 1), "not a tree"),
    ],
)
def test_errors(answer, place, words):
    (finding,) = graded(exercise(), answer).findings
    assert (finding.line, finding.column) == place
    assert words in finding.message
