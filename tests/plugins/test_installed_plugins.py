"""Plugins that are found through the entry points of installed packages."""

from support import HARD_8, HSEARCH, spawn


def install(site, name, entry, source):
    (site / f"{name}-1.dist-info").mkdir(parents=True)
    (site / f"{name}-1.dist-info/METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}\nVersion: 1\n")
    (site / f"{name}-1.dist-info/entry_points.txt").write_text(f"[hsearch.heuristics]\n{entry} = {name}:{entry}\n")
    (site / f"{name}.py").write_text(source)
    return {"PYTHONPATH": str(site)}


def test_a_plugin_that_fails_to_import_breaks_nothing_else(tmp_path):
    env = install(tmp_path, "faulty", "oops", "import nowhere_to_be_found")
    listed = spawn([*HSEARCH, "list"], env=env)
    assert listed.status == 0 and "misplaced" in listed.out
    assert "warning: the plugin 'oops' (faulty:oops) failed to import" in listed.err
    solved = spawn([*HSEARCH, "solve", HARD_8, "--plugin", tmp_path / "faulty.py"], env=env)
    assert solved.status == 0 and "faulty.py failed to import at line 1" in solved.err


def test_an_installed_plugin_wins_over_a_built_in_but_not_over_another(tmp_path):
    source = "import hsearch\n@hsearch.heuristic\ndef md(board, target): return 777"
    command, env = [*HSEARCH, "evaluate", HARD_8, "-H", "md", "--interpret"], install(tmp_path, "rival", "md", source)
    assert "777" in spawn(command, env=env).out
    outcome = spawn(command, env=install(tmp_path, "other", "md", source))
    assert outcome.status == 2 and "other.md and rival.md" in outcome.err
