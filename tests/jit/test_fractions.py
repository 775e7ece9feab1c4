"""A plugin's decimal options can be used in its kernels."""

import attrs

import hsearch
from built_ins import both_ways
from hsearch_domains.tiles import Tiles


@both_ways
def test_a_kernel_can_use_a_decimal_option(interpret):
    @attrs.frozen
    class Tolled(Tiles):
        name = "tolled"
        toll: float = 1.0

        def rules(self):
            toll = self.toll
            return attrs.evolve(super().rules(), cost=lambda data, state, move: toll)

    for toll in (1.25, 1.5):
        result = hsearch.solve("1 2/0 3", domain=f"tolled(toll={toll})", search="dijkstra", interpret=interpret)
        assert result.cost == toll
