"""The `pdb` heuristic."""

import attrs

from hsearch import Change, Estimator, Heuristic
from hsearch.model.types import State
from hsearch_domains.tiles import Tiles
from hsearch_domains.tiles.boards import standard_goal
from hsearch_domains.tiles.kernels import TileState
from hsearch_heuristics.tiles.pdb import lookups, partitions, tables, zones
from hsearch_heuristics.tiles.pdb.lookups import Lookups


@attrs.frozen
class PatternDatabase(Heuristic):
    """Additive pattern databases: the sum, over groups of tiles, of the fewest moves that bring each group home.

    Only the moves of a group's own tiles count, so the sum is admissible. It is not consistent, since an entry tells
    only roughly where the blank is. On a square board it takes the larger of two sums, the second for the groups
    mirrored in the diagonal.

    partition: the groups' sizes, such as "6-6-3" or "7-8" on 4x4 and "6-6-6-6" on 5x5, or their tiles, as in "1 2 3 4/5
    6 7 8". The default takes seconds to build.
    """

    name = "pdb"
    domain = Tiles
    admissible = True
    voided_by = Change.SHORTCUT
    partition: str | None = attrs.field(default=None, converter=attrs.converters.optional(str))

    def resolve(self, domain: Tiles) -> Heuristic:
        super().resolve(domain)
        domain.check_compilable()
        partitions.group_sizes(self._partition(domain), domain.shape)
        return attrs.evolve(self, partition=self._partition(domain)).as_it_holds_on(domain)

    def unbuilt_bytes(self, domain: Tiles, target: State) -> int:
        needed = {table for view in self._views(domain, target) for _, table, _ in view}
        return sum(table.bytes for table in needed if not table.is_cached())

    def data(self, domain: Tiles, target: State) -> Lookups:
        views = self._views(domain, target)
        for table in sorted({table for view in views for _, table, _ in view}, key=lambda table: -table.bytes):
            tables.load(table)  # the largest first, so that a lack of memory or disk is reported at once
        parts = [
            [lookups.Part(group, symmetry, tables.load(table).ctypes.data) for group, table, symmetry in view]
            for view in views
        ]
        return lookups.data(domain, target, self._fields(domain), parts)

    def estimator(self, domain: Tiles) -> Estimator[Lookups, TileState, lookups.Indices]:
        return lookups.estimator(domain, self._fields(domain))

    def _fields(self, domain: Tiles) -> list[lookups.Field]:
        usual_goal = standard_goal("blank-last", domain.shape)
        return lookups.fields(domain.shape, partitions.views(self._partition(domain), domain.shape, usual_goal)[0])

    def _partition(self, domain: Tiles) -> str:
        return partitions.default(domain.shape) if self.partition is None else self.partition

    def _views(self, domain: Tiles, target: State) -> list[list[tuple[partitions.Group, tables.Table, int]]]:
        """For each view and group: its cells, its table, and the symmetry that maps the board to that table."""
        views = partitions.views(self._partition(domain), domain.shape, target)
        size, blank = domain.shape, target.index(0)
        return [[(group, *tables.table_for(size, group, blank, zones.suit(size))) for group in view] for view in views]
