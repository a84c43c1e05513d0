import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

from tests.hazards import work
from validator.batch import delegate, pool
from validator.batch.worker import Failure


@pytest.fixture(params=["fork", "spawn"] if sys.platform == "linux" else ["spawn"])
def run(request):
    def run(paths, **options):
        defaults = {"timeout": 60, "start_method": request.param, "preload": ["tests.hazards"]}
        return pool.run(work, paths, **defaults | options)

    yield run
    assert multiprocessing.active_children() == []


def test_outcomes_keep_the_order_of_the_paths(run):
    done = []
    assert list(run(["slow", "a", "b", "c"], jobs=2, on_done=lambda: done.append(1))) == ["SLOW", "A", "B", "C"]
    assert len(done) == 4


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_crash_or_a_hang_costs_only_its_file(run, jobs):
    a, crash, b, hang, c = run(["a", "crash", "b", "hang", "c"], jobs=jobs, timeout=1.5)
    assert (a, b, c) == ("A", "B", "C")
    assert "crashed (exit code 70)" in crash.reason
    assert "Stopped after 1.5 seconds" in hang.reason


def test_a_slow_file_tells_its_page(run, monkeypatch):
    monkeypatch.setattr(pool, "SLOW_SECONDS", 0)
    steps = []
    assert list(run(["pages"], on_step=lambda *step: steps.append(step))) == ["PAGES"]
    assert steps[-1] == ("pages", (2, 9))


def test_a_single_file_is_guarded_too(run):
    (outcome,) = run(["crash"], jobs=1)
    assert "crashed" in outcome.reason


def test_exceptions_become_one_line(run):
    refused, bug, greedy = run(["refuse", "bug", "greedy"], jobs=1)
    assert refused == Failure("It needs a password.")
    assert "KeyError: 'gain'" in bug.reason
    assert "not enough memory" in greedy.reason


def test_workers_are_reused_and_then_replaced(run, monkeypatch):
    monkeypatch.setattr(pool, "FILES_PER_WORKER", 2)
    first, second, third = run(["pid"] * 3, jobs=1)
    assert os.getpid() != first == second != third


def test_closing_stops_a_busy_worker(run):
    outcomes = run(["a", "hang"], jobs=1)
    assert next(outcomes) == "A"
    assert len(multiprocessing.active_children()) == 1
    outcomes.close()
    assert multiprocessing.active_children() == []


def test_what_a_worker_prints_stays_out_of_stdout(run, capfd):
    assert list(run(["noisy"])) == ["NOISY"]
    assert capfd.readouterr() == ("", "chatter\n")


def test_a_huge_timeout_overflows_no_timer(run):
    assert list(run(["a"], timeout=1e300)) == ["A"]


def test_a_script_without_a_main_guard_is_told_so(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        "from validator.batch import pool\nlist(pool.run(str.upper, ['a'], timeout=60, start_method='spawn'))"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, timeout=120)
    assert 'under `if __name__ == "__main__":`' in done.stderr.splitlines()[-1]


def test_an_executor_is_used_and_left_open():
    with ThreadPoolExecutor(2) as executor:
        outcomes = list(delegate.run(work, ["slow", "refuse", "pid"], executor, timeout=60))
        assert outcomes == ["SLOW", Failure("It needs a password."), os.getpid()]
        assert executor.submit(work, "a").result() == "A"


def test_a_crash_that_breaks_an_executor_costs_only_its_file():
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as executor:
        a, crash, b = delegate.run(work, ["a", "crash", "b"], executor, timeout=60)
    assert (a, b) == ("A", "B")
    assert "crashed" in crash.reason
