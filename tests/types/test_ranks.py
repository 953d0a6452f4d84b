import random

from xqtype.types import xs
from xqtype.types.ranks import Ranking


def test_one_range_test_decides_what_walking_up_would():
    rng = random.Random(0)
    parents = {key: rng.choice([None, *range(key)]) for key in range(60)}
    ranking = Ranking(parents)
    for key in parents:
        above = [key]
        while parents[above[-1]] is not None:
            above.append(parents[above[-1]])
        assert {other for other in parents if ranking.is_under(key, other)} == set(above)


def test_a_union_is_decided_by_its_members():
    assert xs.INTEGER.derives_from(xs.NUMERIC)
    assert xs.DOUBLE.derives_from(xs.NUMERIC)
    assert not xs.STRING.derives_from(xs.NUMERIC)
