import re
from html.parser import HTMLParser

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from convlab.ui.prose import prose

PIECES = ["$", "`", "{", "}", r"\text{", r"\href{", r"\style{", r"\operatorname{", r"\color{", '"', " ", "x"]
PIECES += ["<img src=x onerror=y>", "</math>", "&lt;b&gt;", "javascript:z", r"\frac", r"\left", "^", "."]


class Read(HTMLParser):
    def __init__(self, html):
        super().__init__()
        self.tags, self.attributes, self.text = set(), set(), ""
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(name for name, _ in attributes)

    def handle_data(self, data):
        self.text += data


@settings(max_examples=300, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(PIECES), max_size=8).map("".join))
def test_no_text_becomes_markup(text):
    for wrapped in (text, f"${text}$", rf"$\text{{{text}}}$", rf"$\href{{{text}}}{{x}}$"):
        page = Read(prose(wrapped))
        assert all(tag in ("code", "span") or tag.startswith("m") for tag in page.tags)
        assert not page.attributes & {"href", "style", "src", "onerror"}


@pytest.mark.parametrize(
    ("text", "seen"),
    [
        ("It costs $5 or $10.", "It costs $5 or $10."),
        (r"From \$a to \$b", "From $a to $b"),
        (r"$\text{R&D<b>}$ and $a<b$", "R&D<b> and a<b"),
        (r"$x^$", "x^"),
        ("$ a $, $$b$$ and `$c$`", "a, b and $c$"),
    ],
)
def test_what_the_reader_sees(text, seen):
    assert Read(prose(text)).text == seen


def test_punctuation_stays_with_its_formula():
    unbroken = re.findall(
        r'<span class="cl-unbroken">(.*?)</span>', prose("If $a$ is $b$, the $n$-th ($c$).")
    )
    assert [Read(part).text for part in unbroken] == ["b,", "n-th", "(c)."]


@pytest.mark.parametrize(
    ("latex", "prefixes"), [("s = -C", 1), ("a - b", 0), ("(a) - b", 0), (r"a = \pm b", 1)]
)
def test_only_a_sign_that_subtracts_nothing_is_set_close(latex, prefixes):
    assert prose(f"${latex}$").count('form="prefix"') == prefixes
