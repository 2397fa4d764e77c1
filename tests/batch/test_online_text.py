from html import escape
from pathlib import Path

import pytest

import grader
from grader.batch.online_text import typed_text
from tests.batch.downloads import moodle, online, results

EXAMPLES = Path(__file__).parents[2] / "examples"


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ('<p dir="ltr">S -&gt; a&nbsp;S</p>\r\n<p>S &rarr; &epsilon;<br></p>', "S -> a S\nS → ε"),
        ("<p>q<sub>0</sub> a<sup>*</sup>b<sup>+</sup>c<sup>12</sup></p>", "q0 a*b^+c^{12}"),
        ('<p>a<s>b</s><span style="text-decoration: line-through">c</span><b>d</b></p>', "ad"),
        ("<expr> ::= <B> x\n<B> ::= y", "<expr> ::= <B> x\n<B> ::= y"),
        ("<s> ::= <a> <b>", "<s> ::= <a> <b>"),
        ("<p>x</p><pre>S\n  a\tb</pre>", "x\nS\n  a\tb"),
        ("<ul><li>S<ul><li>a</li></ul></li></ul>", "  S\n    a"),
        ('<p>S</p><p style="padding-left: 40px;">a</p>', "S\n    a"),
        ("<!--[if mso]><p>x</p><![endif]--><style>p{}</style><p>a<o:p></o:p></p>", "a"),
        ('<p><img alt="a > b" data-equation-content="a^*&amp;"></p>', "$a^*&$"),
        ("<table><tr><td>&nbsp;<td>a<tr><td><p>x</p><p>y</p><td>z</table>", '\ta\n"x\ny"\tz'),
        (
            '<table><tr><td rowspan="2">a</td><td colspan="2">b</td></tr><tr><td>c</td></tr></table>',
            "a\tb\tb\na\tc\t",
        ),
        ("<table><tr><td><p>a</p><p>b</p></td></tr></table>", "a\nb"),
    ],
)
def test_html_becomes_what_was_typed(html, text):
    assert typed_text(online(html)) == text


def submitted(exercise, body):
    (result,) = results({moodle("Al", 1, "onlinetext.html", "onlinetext"): online(body)}, exercise=exercise)
    return result


@pytest.mark.parametrize("path", sorted(EXAMPLES.glob("*.yaml")), ids=lambda path: path.stem)
def test_a_model_answer_survives_the_editor(path):
    lines = grader.solve(grader.load_exercise(path)).splitlines()
    body = "\n".join(f"<p>{escape(line).replace('  ', '&nbsp; ')}</p>" for line in lines)
    assert submitted(path, body)["verdict"] == "correct"


def test_a_table_drawn_in_the_editor():
    rows = [["&nbsp;", "a", "b"], ["&rarr; 0", 1, 0], [1, 1, 2], [2, 1, 3], ["<b>*3</b>", 1, 0]]
    cells = "".join(
        "<tr>\n" + "".join(f"<td><p>{cell}</p></td>\n" for cell in row) + "</tr>\n" for row in rows
    )
    body = f"<p>Voici mon automate&nbsp;:</p>\n<table>\n<caption></caption><tbody>\n{cells}</tbody>\n</table>"
    assert submitted(EXAMPLES / "ends-with-abb.yaml", body)["verdict"] == "correct"


@pytest.mark.parametrize(
    ("body", "verdict"),
    [
        ('<p>a<img src="star.png"></p>', "invalid"),
        ("<p>&#" + "9" * 5000 + ";</p>", "invalid"),
        ("<div>" * 5000, "too_large"),
        ("<table><tr><td>" * 10, "too_large"),
        ("<table><tr>" + '<td colspan="9999">a' * 400, "too_large"),
    ],
    ids=range(5),
)
def test_what_cannot_be_read_gets_no_grade(body, verdict):
    result = submitted("x.yaml", body)
    assert result["verdict"] == verdict
    assert result["findings"][0]["code"] != "internal_error"
