"""What a check found."""

from collections.abc import Iterator
from typing import NamedTuple

import attrs

TOLERANCE = 1e-6  # for the rounding of costs that are not whole


class Observation(NamedTuple):
    """One test on one space."""

    test: str
    counterexample: str | None = None
    distance: float = 0  # of the counterexample from its goal
    promised: bool = True  # if not, a counterexample is no fault


Observations = Iterator[Observation]


@attrs.frozen
class Findings:
    """For each plugin and test, the smallest counterexample; and what was covered."""

    tests: dict[tuple[str, str], Observation] = attrs.Factory(dict)
    covered: list[str] = attrs.Factory(list)

    def add(self, subject: str, new: Observation) -> None:
        old = self.tests.get((subject, new.test))
        if old is None or not old.counterexample or (new.counterexample and new.distance < old.distance):
            self.tests[subject, new.test] = new

    @property
    def faults(self) -> list[str]:
        failed = ((subject, seen) for (subject, _), seen in self.tests.items() if seen.counterexample and seen.promised)
        return [f"{subject}: {seen.test}: {seen.counterexample}" for subject, seen in failed]

    @property
    def ok(self) -> bool:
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
