"""The Towers of Hanoi, with three or more pegs and any start and goal.

A move takes the top disc of one peg to a peg that holds no smaller disc. A state is each disc's peg, smallest disc
first. A tower is a state with all the discs on one peg.

- `domain`: the `Hanoi` plugin. Start here.
- `kernels`: the compiled moves.
- `defaults`: which search and which pattern databases run when the user names none.
- `frame_stewart`: constructs a solution without searching.
- `halves`: proves a solution from tower to tower optimal, by searching only its first half.
"""

from hsearch_domains.hanoi.domain import Hanoi

__all__ = ["Hanoi"]
