import io
import re
from xml.etree import ElementTree

import matplotlib
import matplotlib.pyplot as plt
import pytest
import sympy

from gcalgebra import GC, GCError, designs, table
from gcalgebra.display.pictures import covered_shares

matplotlib.use("Agg")
NASTY = ["<script>alert(1)</script>", r"$\input{x}$ & 100% #_^~", "a\n\nb"]
nasty = GC((3, 2), (2, 1), 2).an_element().labelled({"<b>$": NASTY, "}": None})


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def test_labels_stay_text_in_html():
    root = ElementTree.fromstring(nasty._repr_html_())
    assert {x.tag for x in root.iter()} == {"table", "caption", "tr", "th", "td", "span"}
    assert all(text in "".join(root.itertext()) for text in [*NASTY, "<b>$"])


def test_labels_stay_text_in_latex():
    text = nasty.latex()
    assert r"\$\textbackslash{}input\{x\}\$ \& 100\% \#\_" in text and "\n\n" not in text
    unescaped = re.sub(r"\\[^a-z]", "", text)
    assert unescaped.count("{") == unescaped.count("}") and not set("$%#") & set(unescaped)


def test_large_things_are_shortened():
    for D in (designs.witt(24), designs.binary_array(500), GC(900, 600, 2).an_element()):
        assert max(len(D._repr_html_()), len(D._repr_latex_())) < 6000
    assert designs.witt(24).latex().count(r"\\") == 758
    assert "2<sup>500</sup>" in designs.binary_array(500).parent()._repr_html_()


def test_parents_and_bounds():
    v, k = sympy.symbols("v k")
    assert (
        GC((5, 6), (3, 4), 2, 3)._repr_latex_()
        == r"$\mathrm{GC}_{3}\left((5, 6), (3, 4), 2\right)$"
    )
    assert r"k \geq 2" in (GC((v, v), (k, k), 2) | (0, 1))._repr_latex_()
    assert "k &gt;= 2" in (GC((v, v), (k, k), 2) | (0, 1))._repr_html_()
    bounds = GC(7, 3, 2).bounds()
    assert bounds._repr_latex_() == r"$C\left(7, 3, 2\right) = 7$"
    assert "Schönheim" in ElementTree.fromstring(bounds._repr_html_()).find("pre").text


@pytest.mark.parametrize(("kind", "panels"), [("incidence", 1), ("cliques", 4), ("coverage", 1)])
def test_pictures(kind, panels):
    figure = nasty.plot(kind)
    figure.savefig(io.BytesIO())
    assert len(figure.axes) == panels


def test_what_the_pictures_show():
    fano = designs.projective_plane(2)
    image = fano.plot().axes[0].images[0].get_array()
    assert ((image[:, :, 0] < 0.5) == fano.to_numpy(incidence=True)).all()
    assert covered_shares(fano._p, fano.blocks) == [n / 7 for n in range(8)]
    gaps = table(range(5, 8), range(3, 5), 2).plot().axes[0].images[0].get_array()
    assert gaps.shape == (3, 2) and not gaps.any()
    with pytest.raises(GCError, match="kind"):
        fano.plot("pie")
