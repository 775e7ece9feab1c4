"""mypy catches swapped arguments in a search."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import hsearch

HEADER = """
from hsearch.model.types import NodeId
from hsearch.searches.best_first.greedy import greedy
from hsearch.searches.bidirectional.meeting import Meeting, Side
from hsearch.searches.iterative_deepening.stack import Stack
from hsearch.structures import Child, Frontier, Node, Reached, Space

def search(
    space: Space, reached: Reached, frontier: Frontier, stack: Stack, meeting: Meeting, side: Side,
    node: Node, child: Child, node_id: NodeId,
) -> None:
    rules, estimator, data, tables = space.rules, space.estimator, space.data, space.heuristic_data
"""

# Each right call, and a slip in it.
CALLS = [
    ("frontier.push(node_id, space.f(node))", "frontier.push(space.f(node), node_id)"),
    ("frontier.push(frontier.pop(), 0)", "frontier.push(0, frontier.pop())"),
    ("reached.improve(child, node_id)", "reached.improve(node_id, child)"),
    ("reached.discover(child, reached.add_root(space))", "reached.discover(child, child.move)"),
    ("reached.set_mark(node_id, 2)", "reached.set_mark(2, node_id)"),
    ("reached.g(reached.entry(node_id).parent)", "reached.g(reached.entry(node_id).move)"),
    ("reached.find(child.key)", "reached.find(child.state)"),
    ("space.estimate(node, child)", "space.estimate(child, node)"),
    ("space.node(child.state, child.g, child.back)", "space.node(child.key, child.g, child.back)"),
    ("Node(node.state, node.memo, node.g, node.back)", "Node(node.memo, node.state, node.g, node.back)"),
    ("rules.apply(data, node.state, child.move)", "rules.apply(node.state, data, child.move)"),
    ("estimator.start(tables, node.state)", "estimator.start(data, node.state)"),
    ("estimator.value(tables, node.memo)", "estimator.value(tables, node.state)"),
    ("stack.push(node, space.expand(node), child.move)", "stack.push(node, child.move, space.expand(node))"),
    ("space.run.finish(greedy, space, reached, frontier)", "space.run.finish(greedy, space, frontier, reached)"),
    ("side.push(node_id, child.g, 0)", "side.push(child.g, node_id, 0)"),
    ("meeting.look(side, node_id, child, side)", "meeting.look(side, child, node_id, side)"),
]


@pytest.mark.slow
def test_mypy_rejects_each_slip_and_no_right_call(tmp_path):
    pytest.importorskip("mypy", reason="mypy is not installed")
    lines = [*HEADER.splitlines(), *(f"    {call}" for pair in CALLS for call in pair)]
    (tmp_path / "snippet.py").write_text("\n".join(lines) + "\n")
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "snippet.py"]
    environment = os.environ | {"MYPYPATH": str(Path(hsearch.__file__).parents[1])}
    checked = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True, check=False)

    errors = re.findall(r"^snippet\.py:(\d+): error: .*\[([\w-]+)\]$", checked.stdout, re.MULTILINE)
    rejected = {(lines[int(number) - 1].strip(), code) for number, code in errors}
    assert rejected == {(slip, "arg-type") for _, slip in CALLS}, checked.stdout + checked.stderr
