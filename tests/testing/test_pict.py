import json
import warnings
from contextlib import suppress
from itertools import combinations, product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from gcalgebra import FormatError, GCError, Model
from gcalgebra.cli import main

HEAD = "OS: Linux, Mac, Win10\nBits: 16, 32, 64\nWord: 32, 64\n"
CASES = list(product(["Linux", "Mac", "Win10"], [16, 32, 64], [32, 64]))


@pytest.fixture(scope="module")
def load(tmp_path_factory):
    path = tmp_path_factory.mktemp("models") / "model.txt"

    def load(text, written="utf-8", **options):
        path.write_bytes(text.encode(written))
        return Model.load(path, **options)

    return load


def rows(suite):
    return [tuple(case.values()) for case in suite]


TERMS = {
    '[OS] = "mac"': lambda os, bits, word: os == "Mac",
    '[os] <> "Linux"': lambda os, bits, word: os != "Linux",
    '[OS] LIKE "w?n*"': lambda os, bits, word: os == "Win10",
    '[OS] NOT IN {"Mac", "Win10"}': lambda os, bits, word: os == "Linux",
    '[OS] > "Linux"': lambda os, bits, word: os != "Linux",
    "[Bits] IN {16, 64.0}": lambda os, bits, word: bits != 32,
    "[Bits] >= 20": lambda os, bits, word: bits >= 20,
    "[Bits] < [Word]": lambda os, bits, word: bits < word,
    "[Word] = [Bits]": lambda os, bits, word: bits == word,
}


def joined(word, a, b):
    join = all if word == "AND" else any
    return f"({a[0]} {word}\n{b[0]})", lambda *case: join([a[1](*case), b[1](*case)])


predicates = st.recursive(
    st.sampled_from(list(TERMS.items())),
    lambda inner: (
        st.builds(joined, st.sampled_from(["AND", "or"]), inner, inner)
        | inner.map(lambda a: (f"NOT {a[0]}", lambda *case: not a[1](*case)))
    ),
    max_leaves=5,
)


@given(predicates, predicates, predicates)
def test_constraints_mean_what_they_say(load, a, b, c):
    model = load(f"{HEAD}IF {a[0]} THEN {b[0]} ELSE {c[0]};")
    valid = {tuple(map(str, x)) for x in CASES if (b if a[1](*x) else c)[1](*x)}
    if valid:
        assert set(rows(model.cover(3, steps=0))) == valid
    else:
        with pytest.raises(GCError, match="line 4"):
            model.cover()


WORDS = [
    *'[]{}()<>=@~|,:;#\\"\n 1',
    *["IF", "THEN", "ELSE", "NOT", "AND", "IN", "LIKE", "OS", "Bits", "1e999"],
    *TERMS,
]


@settings(max_examples=settings().max_examples * 5)
@given(st.sampled_from(["", HEAD]), st.lists(st.sampled_from(WORDS) | st.text(max_size=2)))
def test_any_text_is_read_or_refused(load, head, words):
    with warnings.catch_warnings(action="ignore"):
        try:
            model = load(head + "".join(words))
        except FormatError as error:
            assert "model.txt" in str(error)
            return
        with suppress(GCError):
            assert all(list(case) == list(model.factors) for case in model.cover(steps=0))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "line 1: a model starts with parameters"),
        ("A: 1\n\n# note\na: 2", "line 4: the parameter 'a' is defined twice"),
        (HEAD + '[OS] = "Mac"', "line 4: expected ;"),
        (HEAD + 'IF [OS] = "Mac"\nTHEN [Bits] = "x";', "line 5: .Bits. has numbers"),
        (HEAD + "(" * 10_000 + "[Bits] = 16;", "nested more than 100"),
        (HEAD + "{OS, Bits} @ 3", "line 4: the order of a sub-model"),
        (HEAD + '[OS] = __import__("os").getcwd();', "line 4: expected a number"),
    ],
    ids=range(7),
)
def test_errors_have_line_numbers(load, text, message):
    with pytest.raises(FormatError, match=message):
        load(text)


@pytest.mark.parametrize("written", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_encodings(load, written, end):
    model = load(f"Größe: é, ü{end}B: 1{end}", written)
    assert model.factors == {"Größe": ("é", "ü"), "B": ("1",)}


def test_aliases_negatives_weights_and_reuse(load):
    model = load("A: x | y, ~bad, z (9)\nB: <A>, w\nC: 1, 2, 3")
    found = rows(model.cover())
    assert model.factors["B"] == ("x", "~bad", "z", "w")
    assert {a for a, _, _ in found} == {"x", "y", "~bad", "z"}
    assert not any(a == b == "~bad" for a, b, _ in found)


def test_a_sub_model_has_its_own_order(load):
    found = rows(load("A: 0, 1\nB: 0, 1\nC: 0, 1\nD: 0, 1\nE: 0, 1\n{A, B, C} @ 3").cover())
    assert len({row[:4] for row in found}) == 16
    assert all(len({(x[i], x[j]) for x in found}) == 4 for i, j in combinations(range(5), 2))


def test_the_command(tmp_path, monkeypatch, capsys):
    def run(*arguments):
        return main(["cover", *arguments]), *capsys.readouterr()

    monkeypatch.chdir(tmp_path)
    (tmp_path / "m").write_text(HEAD + 'IF [OS] = "Mac" THEN [Bits] = 64;')
    (tmp_path / "seeds").write_text("OS\tWord\nWin10\t64\n")
    (tmp_path / "bad").write_text(HEAD + "[Bits] > 100;")
    status, out, _ = run("m", "/o:3")
    assert status == 0 and out.startswith("OS\tBits\tWord\n") and out.count("\n") == 1 + 14
    assert run("m", "-e:seeds")[1].splitlines()[1].split("\t")[::2] == ["Win10", "64"]
    assert run("m", "/r:5")[1] == run("m", "/r:5")[1] != run("m")[1]
    assert len(json.loads(run("m", "--format", "json")[1])) == 8
    assert run("m", "--format", "csv")[1].startswith("OS,Bits,Word")
    assert "Generated tests:8" in run("m", "/s")[1]
    failures = [("m", "/q"), ("absent",), ("bad",), ("m", "/e:absent")]
    assert [run(*x)[0] for x in failures] == [3, 4, 5, 6]
