"""Training a guide. Each run here is tiny, and ends on a validation result rather than on the clock."""

import functools
import random
import signal
import subprocess

import numpy as np
import pytest

import hsearch
import reference
from built_ins import SAMPLE_GUIDE
from hsearch.tools.training import learner
from hsearch.tools.training.episodes import Examples
from hsearch.tools.training.guide import Guide
from hsearch.tools.training.network import Network
from hsearch_domains.tiles import Tiles
from support import HARD_8, HSEARCH, environment

GOAL = (*range(1, 9), 0)


def trained_until(is_enough, **options):
    exams = []

    def progress(exam):
        exams.append(exam)
        if len(exams) > 1 and is_enough(exam):
            raise KeyboardInterrupt

    return hsearch.train(time_limit=20, seed=1, progress=progress, **options), exams


@pytest.mark.slow
def test_a_tiny_guide_improves(tmp_path):
    guide, exams = trained_until(lambda exam: exam.games > 3000, size="3x3", out=tmp_path / "guide.npz")
    assert exams[-1].solved == exams[-1].tried and exams[-1].mean_cost < exams[0].mean_cost - 2
    far = reference.distances(GOAL, 3)
    starts = random.Random(1).sample(sorted(far), 50)

    def excess(heuristic):
        problems = (hsearch.Problem(Tiles("3x3"), start, GOAL) for start in starts)
        results = [hsearch.solve(problem, search="beam(20)", heuristic=heuristic) for problem in problems]
        return sum((result.length or 100) - far[result.problem.start] for result in results)

    assert excess(guide) < excess("md + lc") / 2


@pytest.mark.slow
def test_a_domain_with_one_way_moves_is_scrambled_by_its_generate(tmp_path):
    (tmp_path / "ring.toml").write_text(
        "goal = [1, 2, 3, 4, 5, 6, 7, 8]\n[moves]\nroll = [1, 2, 3, 4, 5, 6, 7, 0]\ntwist = [1, 2, 0, 3, 4, 5, 6, 7]"
    )
    domain = f'permutation("{(tmp_path / "ring.toml").as_posix()}")'
    _, exams = trained_until(lambda exam: exam.solved > 100, domain=domain, out=tmp_path / "guide.npz")
    assert exams[-1].solved > 100 > 20 > exams[0].solved


@pytest.mark.slow
def test_gradients_are_those_of_the_loss():
    rng, problem = np.random.default_rng(1), next(hsearch.read(HARD_8))
    prices, vectors = rng.normal(size=(9, 9)).astype(np.float32), rng.normal(0, 0.1, (9, 9, 2, 32)).astype(np.float32)
    states, spent = np.array([rng.permutation(9) for _ in range(4)], np.uint8), np.array([0, 1, 0, -1], np.float32)
    states[2] = states[0, [1, 0, *range(2, 9)]]

    def loss(prices, vectors):
        sums = vectors[range(9), states].astype(float).sum(axis=1)
        h = prices[range(9), states].astype(float).sum(axis=1) + (sums[:, 0] * sums[:, 1]).sum(axis=1)
        f = (h + spent) / learner._TEMPERATURE
        return learner._TEMPERATURE * (f[0] + np.log(np.exp(-f).sum())) + learner._ANCHOR * (h[0] - 1) ** 2 / 2

    pupil = learner.Learner(problem, Network(prices, vectors, 1.0), 0)
    pupil.remember(Examples(states[None], spent[None], np.ones(1, np.float32)))
    model = learner._Model(prices, vectors, np.zeros_like(prices), np.zeros_like(vectors))
    pupil._kernel(model, pupil._examples, pupil._features, np.zeros(1, np.int64), pupil._scratch)
    for _ in range(5):
        nudges = [1e-3 * rng.normal(size=array.shape) for array in (prices, vectors)]
        change = (loss(prices + nudges[0], vectors + nudges[1]) - loss(prices - nudges[0], vectors - nudges[1])) / 2
        foreseen = (model.price_gradients * nudges[0]).sum() + (model.vector_gradients * nudges[1]).sum()
        assert foreseen == pytest.approx(change, rel=0.01)


@pytest.mark.slow
def test_resuming_keeps_the_record_and_never_loses_ground(tmp_path, cli):
    (path := tmp_path / "guide.npz").write_bytes(SAMPLE_GUIDE.read_bytes())
    outcome = cli("train", "--size", 3, "--resume", path, "--time-limit", 0.1, "--seed", 5, "--json")
    first, second = Guide.load(path).training
    assert outcome.status == 0 and first == Guide.load(SAMPLE_GUIDE).training[0] and second["seed"] == 5
    assert second["mean_cost"] == min(row["mean_cost"] for row in outcome.rows) <= first["mean_cost"] + 0.05
    assert [file.name for file in tmp_path.iterdir()] == ["guide.npz"]


@pytest.mark.slow
def test_another_file_of_that_name_is_kept(tmp_path, cli):
    (tmp_path / "guide.npz").write_text("mine")
    assert cli("train", HARD_8, "--out", tmp_path / "guide.npz", "--time-limit", 0.01).status == 0
    first = (tmp_path / "guide.npz").read_bytes()
    assert cli("train", HARD_8, "--out", tmp_path / "guide.npz", "--time-limit", 0.01).status == 0
    assert (tmp_path / "guide.npz.old").read_text() == "mine" and (tmp_path / "guide.npz-2.old").read_bytes() == first
    assert Guide.load(tmp_path / "guide.npz")


@pytest.mark.slow
def test_each_call_has_its_own_file_and_a_link_is_written_through(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    one, other = (hsearch.train(size=3, time_limit=0.01, seed=seed) for seed in (1, 2))
    assert (one.guide, other.guide) == ("guide.npz", "guide-2.npz")
    (tmp_path / "link.npz").symlink_to("guide-2.npz")
    hsearch.train(size=3, time_limit=0.01, seed=3, resume=one, out="link.npz")
    assert (tmp_path / "link.npz").is_symlink()
    assert [run["seed"] for run in Guide.load(tmp_path / "guide-2.npz").training] == [1, 3]


@pytest.mark.slow
@pytest.mark.parametrize(("stop", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_the_best_so_far_outlives_the_process(stop, status, tmp_path):
    command = [*HSEARCH, "train", "--size", "3x3", "--time-limit", "20", "--json"]
    listen = functools.partial(signal.signal, signal.SIGINT, signal.SIG_DFL)  # a background job ignores Ctrl-C
    with subprocess.Popen(
        command, cwd=tmp_path, env=environment(), stdout=subprocess.PIPE, preexec_fn=listen
    ) as process:
        process.stdout.readline(), process.stdout.readline()
        process.send_signal(stop)
        assert process.wait(60) == status
    assert Guide.load(tmp_path / "guide.npz").training[0]["games"] > 0


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--size", "17x17"], "too large to learn"),
        (["--time-limit", "0"], "above 0"),
        (["--out", "nowhere/guide.npz"], "folder does not exist"),
        (["--out", "new/"], "ordinary file"),
        (["--out", "."], "ordinary file"),
        (["--size", "2x3", "--resume", SAMPLE_GUIDE, "--out", "guide.npz"], "another size"),
        (["--size", "3x3", "--goal", "snail", "--resume", SAMPLE_GUIDE, "--out", "guide.npz"], "for the goal"),
    ],
)
def test_bad_input_writes_nothing(arguments, cause, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    outcome = cli("train", *arguments)
    assert outcome.status == 2 and cause in outcome.err and not list(tmp_path.iterdir())
