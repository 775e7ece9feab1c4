"""A first solve and a benchmark, in processes from which what only Linux or x86 offers is hidden."""

import json

import pytest

from support import HSEARCH, spawn

# Run at the start of every process. psutil comes first: elsewhere it has other means, and needs none of these.
HIDE = """
import mmap, os, sys
import psutil

for module in ("fcntl", "resource"):
    sys.modules[module] = None
for name in ("fork", "forkpty", "register_at_fork", "sched_getaffinity", "sched_setaffinity", "posix_fadvise"):
    vars(os).pop(name, None)
sys.modules["posix"].__dict__.pop("fork", None)
for module in (mmap, psutil):
    for name in [name for name in vars(module) if name.startswith(("MADV_", "RLIM"))]:
        delattr(module, name)
if hasattr(psutil.Process, "rlimit"):
    del psutil.Process.rlimit

class Map(mmap.mmap):
    madvise = property()

mmap.mmap = Map

def no_proc(event, arguments):
    if event in ("open", "os.listdir", "os.scandir") and isinstance(arguments[0], str | bytes | os.PathLike):
        if os.fsdecode(arguments[0]).startswith(("/proc", "/sys/")):
            raise FileNotFoundError(2, "No such file or directory", arguments[0])

sys.addaudithook(no_proc)
os.mkdir(os.path.join(os.path.dirname(__file__), f"hidden-{os.getpid()}"))
"""


@pytest.mark.slow
def test_a_first_solve_and_a_benchmark_need_nothing_of_linux(tmp_path):
    (tmp_path / "sitecustomize.py").write_text(HIDE)
    hidden = {"PYTHONPATH": str(tmp_path), "NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    options = {"cache": tmp_path / "cache", "env": hidden}
    # pdb builds a table on several threads, and maps it.
    solved = spawn(
        [*HSEARCH, "solve", "4 5 0/1 2 3", "-s", "astar", "-H", "pdb", "--json", "--compile", "always"], **options
    )
    assert solved.status == 0, solved.err
    assert (solved.row["length"], solved.row["optimal"]) == (21, True)

    (tmp_path / "boards.txt").write_text("4 5 0/1 2 3\n")
    (tmp_path / "e.toml").write_text('suites = ["boards.txt"]\nsearches = ["astar"]\nheuristics = ["pdb"]')
    benched = spawn([*HSEARCH, "bench", tmp_path / "e.toml", "--out", tmp_path / "out"], **options)
    assert benched.status == 0, benched.err
    assert json.loads((tmp_path / "out/results.jsonl").read_text())["length"] == 21
    assert len(list(tmp_path.glob("hidden-*"))) >= 3  # the benchmark's worker too
