"""The results of a check."""

from collections.abc import Iterator
from typing import NamedTuple

import attrs

TOLERANCE = 1e-6  # for the rounding of costs that are not integers


class Observation(NamedTuple):
    """The result of one test on one set of states. It has no counterexample if the test passed."""

    test: str
    counterexample: str | None = None
    distance: float = 0  # of the counterexample from its goal
    promised: bool = True  # whether the plugin claims to pass; if not, a counterexample is only a note


Observations = Iterator[Observation]


@attrs.frozen
class Findings:
    """What `check` returns. Print it for a report, or read `ok` and `faults`.

    `tests` has the smallest counterexample for each plugin and test, and `covered` says which states were tried.
    """

    tests: dict[tuple[str, str], Observation] = attrs.Factory(dict)
    covered: list[str] = attrs.Factory(list)

    def add(self, subject: str, new: Observation) -> None:
        """Records an observation of the plugin `subject`, unless an earlier counterexample is as near to the goal."""
        old = self.tests.get((subject, new.test))
        if old is None or not old.counterexample or (new.counterexample and new.distance < old.distance):
            self.tests[subject, new.test] = new

    @property
    def faults(self) -> list[str]:
        """One line for each test that a plugin failed, with its counterexample."""
        failed = ((subject, seen) for (subject, _), seen in self.tests.items() if seen.counterexample and seen.promised)
        return [f"{subject}: {seen.test}: {seen.counterexample}" for subject, seen in failed]

    @property
    def ok(self) -> bool:
        """Whether no fault was found."""
        return not self.faults

    def __str__(self) -> str:
        lines = []
        for subject in dict.fromkeys(subject for subject, _ in self.tests):
            lines.append(subject)
            for seen in (seen for (owner, _), seen in self.tests.items() if owner == subject):
                verdict = "note" if not seen.promised else "FAULT" if seen.counterexample else "ok"
                detail = seen.counterexample or ("" if seen.promised else "none found")
                lines.append(f"  {verdict:6}{seen.test}{': ' * bool(detail)}{detail}")
        lines += ["Covered", *(f"  {line}" for line in self.covered)]
        count = len(self.faults)
        return "\n".join(
            [
                *lines,
                f"{count} fault{'s' * (count > 1)} found." if count else "No fault found. That is evidence, not proof.",
            ]
        )
