"""A solve uses its plugins and their files as they were when it began. The next solve sees any change."""

import json
import os
import pickle
import random
import shutil
import threading
import types
from collections import deque

import attrs
import cloudpickle
import numpy as np
import pytest

import hsearch
from hsearch.jit.memo import frozen_plugins
from hsearch.model.task import Task
from hsearch.searches.iterative_deepening import threads
from hsearch.tools.benchmark.experiment import Experiment
from hsearch.tools.benchmark.plan import Plan
from hsearch_domains.grid import Grid
from hsearch_domains.permutation import Permutation
from hsearch_domains.tiles import Tiles
from hsearch_heuristics import Zero
from support import HARD_8, ROOT

DATA = ROOT / "tests/data"


def roads(toll):
    """Returns a problem in which the direct road costs `toll()`, and the detour costs 4."""

    @attrs.frozen
    class Roads(hsearch.Domain):
        packing, move_names = hsearch.Packing(1, 3), ("to 0", "to 1", "to 2")

        def data(self):
            return np.array([[0, 2, toll()], [0, 0, 2], [0, 0, 0]])

        def rules(self):
            return hsearch.Rules(
                legal=lambda costs, state, move: costs[state[0], move] > 0,
                apply=lambda costs, state, move: (move,),
                cost=lambda costs, state, move: costs[state[0], move],
            )

    return hsearch.Problem(Roads(), (0,), (2,))


class Slotted:
    __slots__ = ("toll",)


class Sized:
    size = 0

    def __len__(self):
        return self.size


def leave_files(folder, count):
    for number in range(9):
        file = folder / f"{number}.x"
        file.touch() if number < count else file.unlink(missing_ok=True)


def drawn_again():
    """Returns numpy's next random number, without using it up."""
    state, number = np.random.get_state(), np.random.randint(10)
    np.random.set_state(state)
    return number


@pytest.fixture(
    params=["namespace", "slots", "deque", "environment", "file", "attribute", "length", "mask", "files", "seed"]
)
def setting(request, tmp_path, monkeypatch):
    """Returns two functions: one reads a setting from some kind of storage, and the other changes it."""
    namespace, slotted, queue, folder = types.SimpleNamespace(), Slotted(), deque(maxlen=1), str(tmp_path)
    module, sized, masked = types.ModuleType("settings"), Sized(), np.ma.array(np.ones(9), mask=False)

    def mask(toll):
        masked.mask = np.arange(9) >= toll

    def seed(toll):
        np.random.seed(next(seed for seed in range(99) if np.random.RandomState(seed).randint(10) == toll))

    def from_file():
        with open(f"{folder}/toll") as file:
            return int(file.read())

    return {
        "namespace": (lambda: namespace.toll, lambda toll: setattr(namespace, "toll", toll)),
        "slots": (lambda: slotted.toll, lambda toll: setattr(slotted, "toll", toll)),
        "deque": (lambda: queue[0], queue.append),
        "environment": (lambda: int(os.environ["TOLL"]), lambda toll: monkeypatch.setenv("TOLL", str(toll))),
        "length": (lambda: len(sized), lambda toll: setattr(Sized, "size", toll)),
        "mask": (lambda: int(masked.sum()), mask),
        "files": (lambda: 9 - len(list(tmp_path.glob("*.x"))), lambda toll: leave_files(tmp_path, 9 - toll)),
        "seed": (drawn_again, seed),
        "file": (from_file, lambda toll: (tmp_path / "toll").write_text(str(toll))),
        "attribute": (lambda: vars(module)["toll"], lambda toll: setattr(module, "toll", toll)),
    }[request.param]


def test_a_changed_setting_reaches_the_next_solve(setting):
    (read, write), costs = setting, []
    problem = roads(read)
    for toll in (9, 1, 3):
        write(toll)
        costs.append(hsearch.solve(problem, interpret=True).cost)
    assert costs == [4, 1, 3]


def test_a_changed_setting_voids_a_checkpoint(setting, tmp_path):
    (read, write), options = setting, {"search": "idastar", "checkpoint": tmp_path / "kept", "interpret": True}
    problem = roads(read)
    write(9)
    assert [hsearch.solve(problem, **options).cost for _ in range(2)] == [4, 4]
    write(1)
    with pytest.raises(hsearch.InputError, match="or their data as they were before an edit"):
        hsearch.solve(problem, **options)


def test_a_changed_file_outdates_the_rows_of_a_benchmark(tmp_path):
    def key(toll):
        (tmp_path / "toll").write_text(toll)
        return Plan(Experiment.read({"suites": [[problem]], "searches": ["astar"]})).tasks[0].key

    problem = roads(lambda: int((tmp_path / "toll").read_text()))
    assert key("9") == key("9") != key("1")


def test_a_changed_file_rebuilds_a_table(tmp_path, monkeypatch):
    monkeypatch.setenv("HSEARCH_CACHE_DIR", str(tmp_path))
    for toll in (9, 1):
        (tmp_path / "toll").write_text(str(toll))
        assert hsearch.cache.table("tolls", lambda: np.loadtxt(tmp_path / "toll", ndmin=1)) == toll


@pytest.mark.parametrize(
    ("search", "checkpoint"),
    [("anytime", False), ("arastar", False), ("idastar(threads=2)", False), ("idastar(threads=2)", True)],
)
def test_a_solve_asks_for_the_data_once(search, checkpoint, tmp_path):
    tolls = iter([9, 1, 1, 1])
    folder = tmp_path if checkpoint else None
    result = hsearch.solve(roads(lambda: next(tolls)), search=search, checkpoint=folder, interpret=True)
    assert (result.cost, len(list(tolls))) == (4, 3)


def test_kernels_are_not_compiled_again_for_data_that_is_made_again():
    problem = roads(lambda: random.randint(5, 9))
    parts = []
    for _ in range(2):
        with frozen_plugins():
            parts.append(Task(problem, Zero()).parts.rules)
    assert parts[0] is parts[1]


def test_a_worker_gets_the_data_and_needs_no_file(tmp_path):
    (file := tmp_path / "toll").write_text("3")
    with frozen_plugins():
        shipped = cloudpickle.dumps(Task(roads(lambda: int(file.read_text())), Zero()))
    file.unlink()
    assert pickle.loads(shipped).data[0, 2] == 3


def test_a_worker_whose_heuristic_reads_something_else_refuses(tmp_path):
    class Stored(hsearch.Heuristic):
        def data(self, domain, target):
            return np.loadtxt(tmp_path / "values")

        def estimator(self, domain):
            return hsearch.Estimator(lambda values, state: values[state[0]], integer_valued=False)

    (tmp_path / "values").write_text("3 2 0")
    with frozen_plugins():
        shipped = cloudpickle.dumps(Task(roads(lambda: 9), Stored()))
    assert pickle.loads(shipped).heuristic_data.tolist() == [3, 2, 0]
    (tmp_path / "values").write_text("9 9 0")
    with pytest.raises(hsearch.InputError, match="other rules or data"):
        pickle.loads(shipped)


def test_a_puzzle_keeps_what_its_file_held(tmp_path):
    file, puzzles = tmp_path / "puzzle.toml", []
    for swap in "[1, 0, 2, 3, 4]", "[4, 1, 2, 3, 0]":
        file.write_text(f"goal = [0, 1, 2, 3, 4]\ninverses = false\n[moves]\na = [1, 2, 3, 4, 0]\nb = {swap}\n")
        puzzles.append(Permutation(file))
    file.unlink()
    for puzzle, start in zip(pickle.loads(pickle.dumps(puzzles)), ("1 0 2 3 4", "4 1 2 3 0"), strict=True):
        assert hsearch.solve(start, domain=puzzle, search="bhpa", interpret=True).moves == ["b"]


def test_a_map_that_is_edited_during_a_search_counts_from_the_next(tmp_path):
    def edit(run):
        file.write_text("type octile\nheight 2\nwidth 3\nmap\n...\n...")

    (file := tmp_path / "small.map").write_text("type octile\nheight 2\nwidth 3\nmap\n.@.\n...")
    problem, options = hsearch.Problem(Grid(4, file), (0, 0), (2, 0)), {"search": "arastar", "interpret": True}
    assert [hsearch.solve(problem, progress=edit, **options).cost for _ in range(2)] == [4, 2]


@pytest.mark.parametrize("checkpoint", [False, True])
def test_each_thread_has_its_own_scratch_data(checkpoint, tmp_path, monkeypatch):
    monkeypatch.setattr("hsearch.searches.iterative_deepening.idastar._EARLY", 0)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._WORTH_SHARING", 0)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.batched._SHARED_LEVEL", 8)
    monkeypatch.setattr("hsearch.searches.iterative_deepening.resumable._BRIEF_SECONDS", 0)
    monkeypatch.setattr(threads, "_FIRST_SLICE", 5)
    users, shared = [], np.zeros(1)

    def start(scratch, state):
        users.append((scratch, threading.get_ident()))
        return 0

    class Scratching(hsearch.Heuristic):
        has_scratch_data = consistent = True

        def data(self, domain, target):
            return shared

        def estimator(self, domain):
            return hsearch.Estimator(start)

    options = {
        "search": "idastar(threads=2)",
        "heuristic": Scratching(),
        "checkpoint": tmp_path if checkpoint else None,
    }
    assert hsearch.solve("4 1 3/7 2 6/5 8 0", interpret=True, **options).length == 8
    others = {id(scratch) for scratch, thread in users if thread != threading.get_ident()}
    assert others and id(shared) not in others


def test_a_checkpoint_of_format_2_resumes(tmp_path):
    shutil.copy(DATA / "checkpoint-format-2.json", tmp_path / "instance-1.json")
    cut = hsearch.solve(HARD_8, checkpoint=tmp_path, node_limit=10, search="idastar(prune=true)", heuristic="md")
    assert cut.generated > 4000 and cut.lower_bound == 29


def as_format_1(file, problem, options):
    from hsearch.engine import checkpoint

    search, heuristic = hsearch.solver.Solver(options["search"], options.get("heuristic")).choose(problem)
    stored = json.loads(file.read_text())
    subject = checkpoint.subject_of(problem, stored["subject"]["configuration"], [search, heuristic])
    content = {"format": 1, "subject": subject, "place": stored["place"]}
    file.write_text(json.dumps(content | {"checksum": checkpoint._checksum(content)}))


def test_format_1_resumes_with_a_notice_where_it_cannot_be_checked(tmp_path, caplog):
    problem, options = roads(lambda: 9), {"search": "idastar", "checkpoint": tmp_path, "interpret": True}
    hsearch.solve(problem, **options)
    as_format_1(tmp_path / "instance-1.json", problem, options)
    assert hsearch.solve(problem, node_limit=1, **options).optimal
    assert caplog.text.count("holds too little") == 1


def test_format_1_does_not_resume_from_a_table_for_one_way_moves(tmp_path, caplog):
    (tmp_path / "ring.toml").write_text(
        "goal = [0, 1, 2, 3]\ninverses = false\n[moves]\na = [1, 2, 3, 0]\nb = [1, 0, 2, 3]"
    )
    problem = Permutation(tmp_path / "ring.toml").parse("3 2 1 0")
    options = {"search": "idastar", "heuristic": 'pattern("0 1")', "checkpoint": tmp_path, "interpret": True}
    hsearch.solve(problem, **options)
    as_format_1(tmp_path / "instance-1.json", problem, options)
    assert not hsearch.solve(problem, node_limit=2, **options).optimal and "starts afresh" in caplog.text


def test_classes_that_a_call_makes_are_told_apart():
    def priced(price):
        def rules(self):
            return attrs.evolve(Tiles.rules(self), cost=lambda data, state, move: price)

        return type("Priced", (Tiles,), {"rules": rules})()

    assert [hsearch.solve("1 2/0 3", domain=priced(price), interpret=True).cost for price in (1, 5)] == [1, 5]
