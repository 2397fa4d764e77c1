import pytest


def dot(body):
    return f"digraph {{ i [shape=point]; f [peripheries=2]; i -> s\n{body}\n}}"


def tikz(body):
    states = r"\node[state,initial] (s) {s}; \node[state,accepting] (f) {f};"
    return f"\\begin{{tikzpicture}}[->] {states}\n{body}\n\\end{{tikzpicture}}"


@pytest.mark.parametrize(
    ("answer", "regex"),
    [
        (dot("s -> m -> f [label=a]"), "aa"),
        (dot("edge [label=b]; s -> {m f}; m -> f"), "b|bb"),
        (dot('subgraph x { edge [label=a]; s -> m } m -> f [label="&epsilon;"]'), "a"),
        (dot(r's:e -> f:w [label="a\nb"]'), "a|b"),
        (dot(r's -> f [label="a,\nb"]'), "a|b"),
        (dot("s -> f [label=<a<br/>b>]"), "a|b"),
        (dot('s -> f [label="a" + "b"]'), "ab"),
        (dot("f -> s [label=a, dir=back]"), "a"),
        (dot("s -> f [label=a, dir=both]"), "a(aa)*"),
        (dot("s -> f [label=a]; f -> s [style=invis] /* f -> f [label=b] */"), "a"),
        (dot("s -> f [label=a]; node [shape=doublecircle]; s"), "a"),
        (dot("out [shape=none]; s -> out; title [shape=plaintext]"), "ε"),
        (dot("s → f [label=“a”]"), "a"),
        ("strict " + dot("s -> f [label=a]; s -> f [label=b]"), "b"),
        ("Exercice 2\n```dot\n" + dot("s -> f [label=a]") + "\n```", "a"),
        ("digraph { start -> 0; 0 -> 1 [label=a]; 1 [shape=doublecircle] }", "a"),
        ("digraph { x [style=invis]; x -> 0 [label=start]; 0 [shape=doublecircle] }", "ε"),
        (tikz(r"\draw (s) to[bend left] node {a} (f) to node {b} (s);"), "a(ba)*"),
        (tikz(r"\draw (s.east) -- (f.west) node[midway] {$a$};"), "a"),
        (tikz(r"\draw (s) -- ++(0,1) -| node {a} (f);"), "a"),
        (tikz(r"\draw (s) .. controls +(1,1) and (2,2) .. node {a} (f);"), "a"),
        (tikz(r"\path[<-] (f) edge node {$\varepsilon, a$} (s);"), "a?"),
        (tikz(r"\path (s) edge[my-edge] node {a} (f);"), "a"),
        (tikz(r"\path (f) edge[{Stealth[length=2mm]}-] node {a} (s);"), "a"),
        (tikz(r"\node (n) {ici}; \path (n) edge (f) (s) edge (n) edge[|-latex] node {a} (f);"), "a"),
        (tikz(r"\path (s) edge[<->] node {a} (f);"), "a(aa)*"),
        (tikz(r'\path (s) edge["$a,b$" above] (f);'), "a|b"),
        (tikz(r"\path (s) edge node[align=center] {$a$ \\ $b$} (f);"), "a|b"),
        (tikz(r"\path (s) edge node {\scriptsize $a{,}b$} (f);"), "a|b"),
        (tikz(r"\path (s) edge node {a} (f) (f) edge[loop] node {b} (s);"), "ab*"),
        (tikz(r"\node[state] (m) at (1,0) {} edge node {b} (f) edge[<-] node {a} (s);"), "ab"),
        (tikz(r"\draw[<-] (f) -- node {start} ++(0,1); \node at (0,2) {Figure 1};"), "ε"),
        (r"\newcommand{\eps}{\varepsilon}" + tikz(r"\path (s) edge node {$\eps$} (f);"), "ε"),
        (r"\node[state,initial by arrow,double] (q) {}; \path (q) edge[loop] node {a} ();", "a*"),
        (tikz(r"\node[state,initial text=x,accepting where=left] (m) {}; \path (s) edge node {a} (m);"), "∅"),
    ],
)
def test_as_people_write_them(judge, answer, regex):
    assert judge(answer, regex).verdict == "correct"


@pytest.mark.parametrize(
    ("answer", "line", "words"),
    [
        (dot("s -> f"), 2, "no label"),
        (dot("s -> f [label=a,b]"), 2, "in quotes"),
        (dot('s -> f [label="a]'), 2, "never closed"),
        (dot("s -> f [label=c]"), 2, "not a symbol"),
        (dot("s -- f"), 2, "direction"),
        (dot("s ->"), 3, "Expected a name"),
        (dot("") + "\ns -> f", 4, "after the end"),
        ("digraph {\n s -> s [label=a] }", 2, "dummy"),
        (tikz(r"\path (s) edge node {a} (g);"), 2, "No node above"),
        (tikz(r"\path (s) edge (f);"), 2, "no label"),
        (tikz(r"\path (s) edge node {a} (f); (f) edge node {b} (f);"), 2, "not understood"),
        (tikz(r"\path (s) edge node {a} (f)"), 3, "Expected `;`"),
        (tikz(r"\path (s) edge node {a} (1,2);"), 2, "two states"),
        (tikz(r"\foreach \x in {a,b} \path (s) edge node {\x} (f);"), 2, "foreach"),
        (tikz("") + "\n" + tikz(""), 4, "second picture"),
    ],
)
def test_errors_have_their_line(judge, answer, line, words):
    (finding,) = judge(answer).model_dump()["findings"]
    assert finding["line"] == line
    assert words in finding["message"]


@pytest.mark.parametrize(
    "answer",
    [dot("{" * 5000), dot(" -> ".join(["{" + " ".join(map(str, range(2000))) + "}"] * 2))],
    ids=["nesting", "product"],
)
def test_work_is_bounded(judge, answer):
    assert judge(answer).verdict == "too_large"
