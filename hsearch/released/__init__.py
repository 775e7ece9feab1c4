"""Keeps every released import path working. Nothing else in hsearch depends on this package."""

import sys
from importlib import import_module
from importlib.abc import Loader, MetaPathFinder
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any

# What was released under each path, and where it is now: a whole module, or after a colon one of its names.
MOVED = {
    "hsearch.automata": "hsearch.interfaces.automata",
    "hsearch.cache": "hsearch.jit.cache",
    "hsearch.catalogue": "hsearch.config.catalogue",
    "hsearch.engine.doubts": "hsearch.engine.refutations",
    "hsearch.interfaces.lineage": "hsearch.released.lineage",
    "hsearch.errors": "hsearch.support.errors",
    "hsearch.expressions": "hsearch.config.expressions",
    "hsearch.limits": "hsearch.engine.limits",
    "hsearch.memo": "hsearch.jit.memo",
    "hsearch.memory": "hsearch.engine.memory",
    "hsearch.packing": "hsearch.interfaces.packing",
    "hsearch.plugin_files": "hsearch.config.plugin_files",
    "hsearch.probes": "hsearch.engine.probes",
    "hsearch.registry": "hsearch.config.registry",
    "hsearch.result": "hsearch.engine.result",
    "hsearch.run": "hsearch.engine.run",
    "hsearch.settings": "hsearch.config.settings",
    "hsearch.solver": "hsearch.engine.solver",
    "hsearch.stopwatch": "hsearch.support.stopwatch",
    "hsearch.system": "hsearch.support.system",
    "hsearch.templates": "hsearch.support.templates",
    "hsearch.text": "hsearch.support.text",
    "hsearch.searches.batches": "hsearch.released.batches",
    "hsearch.searches.cursors": "hsearch.released.cursors",
    "hsearch.searches.depth_first": "hsearch.released.iterations",
    "hsearch.searches.frontier": "hsearch.released.frontier",
    "hsearch.searches.lanes": "hsearch.released.iterations",
    "hsearch.searches.layers": "hsearch.searches.beam",
    "hsearch.searches.nodes": "hsearch.released.nodes",
    "hsearch_heuristics.hybrid": "hsearch_heuristics.tiles.hybrid",
    "hsearch_heuristics.linear_conflict": "hsearch_heuristics.tiles.linear_conflict",
    "hsearch_heuristics.manhattan": "hsearch_heuristics.tiles.manhattan",
    "hsearch_heuristics.misplaced": "hsearch_heuristics.tiles.misplaced",
    "hsearch_heuristics.octile": "hsearch_heuristics.grid.octile",
    "hsearch_heuristics.pdb": "hsearch_heuristics.tiles.pdb",
    "hsearch_heuristics.pdb.building": "hsearch_heuristics.tiles.pdb.building",
    "hsearch_heuristics.pdb.heuristic": "hsearch_heuristics.tiles.pdb.heuristic",
    "hsearch_heuristics.pdb.partitions": "hsearch_heuristics.tiles.pdb.partitions",
    "hsearch_heuristics.pdb.tables": "hsearch_heuristics.tiles.pdb.tables",
    "hsearch_heuristics.spread": "hsearch_heuristics.tiles.spread",
    "hsearch_heuristics.tangle": "hsearch_heuristics.tiles.tangle",
    "hsearch_heuristics.tile_sum": "hsearch_heuristics.tiles.tile_sum",
    "hsearch_heuristics.walking_distance": "hsearch_heuristics.tiles.walking_distance",
    "hsearch_heuristics.walking_tables": "hsearch_heuristics.tiles.walking_tables",
    "hsearch_heuristics.zero": "hsearch_heuristics.generic.zero",
    "hsearch.interfaces.changes:changes_from": "hsearch.released.lineage:changes_from",
    "hsearch.interfaces.changes:inherits_rules": "hsearch.released.lineage:inherits_rules",
    "hsearch.jit.memo:stamp": "hsearch.released.lineage:stamp",
    "hsearch.interfaces.domain:Problem": "hsearch.interfaces.problem:Problem",
    "hsearch.interfaces.domain:data_of": "hsearch.interfaces.rules:data_of",
    "hsearch.interfaces.domain:rules_of": "hsearch.interfaces.rules:rules_of",
    "hsearch.jit.closures:fingerprint": "hsearch.jit.fingerprints:fingerprint",
    "hsearch.jit.compiler:F": "hsearch.jit.kernels:F",
    "hsearch.jit.compiler:compile_kernel": "hsearch.jit.kernels:compile_kernel",
    "hsearch.jit.compiler:guarded": "hsearch.jit.kernels:guarded",
    "hsearch.jit.compiler:kernel_of": "hsearch.jit.kernels:kernel_of",
    "hsearch.limits:show_bytes": "hsearch.support.sizes:show_bytes",
    "hsearch.registry:register": "hsearch.interfaces.definitions:register",
    "hsearch.result:Stop": "hsearch.engine.status:Stop",
    "hsearch.run:EXHAUSTED": "hsearch.engine.slices:EXHAUSTED",
    "hsearch.run:FOUND": "hsearch.engine.slices:FOUND",
    "hsearch.run:PAUSED": "hsearch.engine.slices:PAUSED",
    "hsearch.run:TALLY": "hsearch.released.tally:TALLY",
    "hsearch.searches.astar:CLOSED": "hsearch.structures.reached:CLOSED",
    "hsearch.searches.astar:OPEN": "hsearch.structures.reached:OPEN",
    "hsearch.searches.lanes:Lane": "hsearch.released.batches:Lane",
    "hsearch.searches.layers:MAX_LINK": "hsearch.structures.layers:MAX_LINK",
    "hsearch.searches.layers:search": "hsearch.searches.beam:one_pass",
}


def install() -> None:
    sys.meta_path.insert(0, _Finder())


class _Finder(MetaPathFinder):
    def __init__(self) -> None:
        self._names: dict[str, dict[str, str]] = {}  # by the module that now stands for the path
        for old, new in MOVED.items():
            module, _, name = old.partition(":")
            if name:
                self._names.setdefault(MOVED.get(module, module), {})[name] = new

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name in MOVED:
            return ModuleSpec(name, _Alias())
        if name in self._names and (spec := PathFinder.find_spec(name, path)):
            spec.loader = _WithMovedNames(spec.loader, self._names[name])
            return spec
        return None


class _Alias(Loader):
    def exec_module(self, module: ModuleType) -> None:
        sys.modules[module.__name__] = import_module(MOVED[module.__name__])  # the import then gives this one


class _WithMovedNames(Loader):
    def __init__(self, loader: Any, names: dict[str, str]) -> None:
        self._loader, self._names = loader, names

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        def moved(name: str) -> Any:
            if name == "__all__":  # for `import *`
                return [*(name for name in vars(module) if not name.startswith("_")), *self._names]
            if name not in self._names:
                raise AttributeError(f"module {module.__name__!r} has no attribute {name!r}")
            home, _, attribute = self._names[name].partition(":")
            return getattr(import_module(home), attribute)

        self._loader.exec_module(module)
        vars(module)["__getattr__"] = moved
