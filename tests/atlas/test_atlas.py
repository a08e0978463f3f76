from math import inf

import brute
import pytest

from gcalgebra import GC, designs
from gcalgebra.atlas.ranges import two_parts
from gcalgebra.engines import stored as atlas
from gcalgebra.engines.answers import lower_bound
from gcalgebra.engines.exact.model import Question
from gcalgebra.parent import parent_of

STORED, PROOFS = atlas.everything()


@pytest.mark.parametrize("share", range(8))
def test_every_stored_design(share):
    assert STORED
    for recipe in STORED[share::8]:
        p, blocks = recipe.p, recipe.build().blocks
        assert len(blocks) == recipe.size and brute.covers(p.v, p.k, p.t, 1, blocks), p
        assert lower_bound(p).value <= parent_of(p).bounds().upper <= recipe.size


def test_the_solvers_smaller_bounds_again():
    quick = [proof for proof in PROOFS if proof.value <= 8 and sum(proof.p.v) <= 12]
    assert quick
    for proof in quick:
        assert Question(proof.p, proof.value - 1, lambda q: 1).answer(inf) is False, proof.p


def test_the_atlas_is_an_ingredient_that_can_be_bypassed():
    for P in (GC(20, 7, 3), GC(33, 6, 3), GC((20, 9), (7, 8), 3)):
        assert "atlas" in P.an_element().explain() and "atlas" in P.bounds().explain()
        assert "atlas" not in P.an_element(stored=False).explain()
        assert P.bounds().upper < P.bounds(stored=False).upper


def test_size_and_reach():
    assert sum(path.stat().st_size for path in atlas.FOLDER.glob("*.xz")) <= 2_000_000
    for t, share in ((2, 0.9), (3, 0.6)):
        gaps = [parent_of(p).bounds().gap for p in two_parts() if p.t == t]
        assert gaps.count(0) >= share * len(gaps)


def test_packing(tmp_path, monkeypatch):
    best = GC(15, 7, 4).an_element()
    worse = [designs.complete(7, 3, 2), best.delete_points(14).lowered(2)]
    assert pack([x._recipe for x in (best, best, *worse)], [], tmp_path) == 1
    monkeypatch.setattr(atlas, "FOLDER", tmp_path)
    monkeypatch.setattr(atlas, "_block_lines", lambda: atlas._lines("blocks.xz"))
    assert sorted(atlas.Stored(0).blocks(best._p)) == sorted(best)
