"""What is searched: domains, problems, heuristics, and the task that binds them for one solve."""

from hsearch.model import plain as plain  # which `Problem.from_functions` needs
