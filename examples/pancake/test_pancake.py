import pytest
from hsearch_pancake import Gap, Pancake

import hsearch


@pytest.mark.parametrize("search", ["astar", "idastar", "baestar"])
def test_the_contracts_and_claims(search):
    hsearch.assert_sound(domain=Pancake(), heuristic=Gap(), search=search)


def test_one_flip():
    assert hsearch.solve("3 2 1 4 5 6 7", domain=Pancake()).moves == ["3"]
