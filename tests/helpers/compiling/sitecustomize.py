"""Makes a process compile before its first search, evaluation or replay. `support.COMPILING` puts this on its path."""

from hsearch.jit import trial
from hsearch.solving import routes

routes.starting_in_python, trial._BRIEF_SECONDS = lambda work, *given: work(*given[:2]), -1
