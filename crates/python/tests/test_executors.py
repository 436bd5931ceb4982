"""A sweep on an executor gives what it gives without one."""

import logging
import multiprocessing
import os
import pickle
import signal
import time
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor

import distributed
import numpy
import pandas
import pytest
from support import FIVE_BANKS

import seqclear

NETWORK = seqclear.load(FIVE_BANKS)
NAMES = [bank.name for bank in NETWORK.banks]
SHARES = numpy.random.default_rng(1).integers(0, 12, (len(NAMES), 40))
LOSSES = pandas.DataFrame(SHARES, NAMES).add_prefix("case ").astype(str) + "%"
SWEEPS = {
    "shocks": {"shocks": "0%..10%", "model": "monotone", "alpha": 0.9},
    "banks": {"each_bank": True, "losses": LOSSES, "scenario": "case 3"},
    "scenarios": {"scenarios": LOSSES, "senior": 0.5, "shock": {"West": "1%"}},
}


class Inline(Executor):
    """Runs the first few tasks at once, and never starts the others."""

    def __init__(self, runs=1000, before=lambda: None):
        self.runs, self.before, self.futures = runs, before, []

    def submit(self, task, /, *arguments):
        self.before()
        self.futures.append(future := Future())
        if len(self.futures) <= self.runs:
            future.set_result(task(*arguments))
        return future


def stop(_):
    raise StopIteration


def finished(swept):
    return [it for it in swept.scenarios if it.complete]


@pytest.fixture(scope="module", params=["threads", "processes"])
def pool(request):
    spawn = multiprocessing.get_context("spawn")
    is_threads = request.param == "threads"
    with ThreadPoolExecutor(3) if is_threads else ProcessPoolExecutor(2, spawn) as made:
        yield made


@pytest.mark.parametrize("kind", SWEEPS)
def test_the_result_is_the_same(pool, kind):
    alone = seqclear.sweep(NETWORK, **SWEEPS[kind])
    assert len({it.most for it in alone.scenarios}) > 1
    for tasks in None, 1, 3:
        spread = seqclear.sweep(NETWORK, **SWEEPS[kind], executor=pool, tasks=tasks)
        assert (spread, str(spread)) == (alone, str(alone))
    assert pickle.loads(pickle.dumps(spread)).to_html() == alone.to_html()


def test_there_are_few_tasks_and_none_is_empty():
    for shocks, tasks in ("0%..100%", 32), ("1%,2%", 2):
        seqclear.sweep(NETWORK, shocks, executor=(executor := Inline()))
        assert len(executor.futures) == tasks


def test_only_the_caller_reads_and_writes_files(tmp_path):
    network, table = tmp_path / "network.ron", tmp_path / "losses.csv"
    NETWORK.save(network)
    LOSSES.to_csv(table)
    outputs = {kind: tmp_path / f"swept.{kind}" for kind in ("csv", "html")}
    alone = seqclear.sweep(network, scenarios=table, **outputs)
    written = [path.read_bytes() for path in outputs.values()]
    for path in outputs.values():
        path.unlink()

    def remove_the_inputs():
        network.unlink(missing_ok=True)
        table.unlink(missing_ok=True)
        assert not list(tmp_path.iterdir())

    executor = Inline(before=remove_the_inputs)
    assert seqclear.sweep(network, scenarios=table, **outputs, executor=executor) == alone
    assert [path.read_bytes() for path in outputs.values()] == written


@pytest.mark.parametrize(
    "arguments",
    [
        {},
        {"shocks": "1%", "model": "monotonic"},
        {"shocks": "1%", "timeout": "soon"},
        {"shocks": "1%", "csv": FIVE_BANKS},
        {"shocks": "1%", "html": "no/such/folder/page.html"},
        {"scenarios": "no-such-table.csv"},
        {"scenarios": LOSSES[1:]},
        {"scenarios": LOSSES.assign(last="101%")},
    ],
)
def test_an_error_comes_before_any_task(arguments):
    with pytest.raises(seqclear.Error) as alone:
        seqclear.sweep(NETWORK, **arguments)
    with pytest.raises(seqclear.Error) as spread:
        seqclear.sweep(NETWORK, **arguments, executor=(executor := Inline()))
    assert (str(spread.value), executor.futures) == (str(alone.value), [])


def test_a_wrong_executor_or_number_of_tasks_is_refused():
    with pytest.raises(TypeError, match="expected an Executor"):
        seqclear.sweep(NETWORK, "1%", executor=ThreadPoolExecutor)
    for executor, tasks in (Inline(), 0), (Inline(), 2.5), (None, 2):
        with pytest.raises(seqclear.Error, match="tasks"):
            seqclear.sweep(NETWORK, "1%", executor=executor, tasks=tasks)


def test_a_warning_is_given_once(caplog):
    seqclear.sweep(NETWORK, "0%..0.5%,3%,4%", executor=Inline())
    assert len(caplog.messages) == 1
    assert "shorter than --step" in caplog.text


def test_a_stop_keeps_the_finished_rows_and_cancels_the_rest():
    seen, executor = [], Inline(runs=1)

    def watch(progress):
        seen.append((progress.done, progress.unit))
        raise StopIteration

    swept = seqclear.sweep(NETWORK, scenarios=LOSSES, executor=executor, tasks=4, progress=watch)
    assert (swept.complete, swept.stop_reason, seen) == (False, "interrupted", [(10, "scenarios")])
    assert finished(swept) == list(seqclear.sweep(NETWORK, scenarios=LOSSES).scenarios[::4])
    assert [it.cancelled() for it in executor.futures] == [False, True, True, True]


def test_ctrl_c_raises_with_the_finished_rows_and_writes_no_file(tmp_path):
    def press(_):
        signal.raise_signal(signal.SIGINT)

    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    settings = {"executor": Inline(runs=2), "progress": press, "csv": tmp_path / "swept.csv"}
    with pytest.raises(KeyboardInterrupt) as raised:
        seqclear.sweep(NETWORK, "0%..10%", **settings)
    signal.signal(signal.SIGINT, before)
    assert len(finished(raised.value.result)) == 2
    assert not list(tmp_path.iterdir())


def test_a_failed_task_raises_with_the_finished_rows():
    executor = Inline(runs=3)

    def fail(_):
        executor.futures[3].set_exception(OSError("the worker is gone"))

    with pytest.raises(OSError, match="the worker is gone") as raised:
        seqclear.sweep(NETWORK, "0%..10%", executor=executor, progress=fail)
    assert len(finished(raised.value.result)) == 3
    assert executor.futures[-1].cancelled()


def test_the_timeout_is_for_the_whole_sweep(monkeypatch):
    """The clock jumps past it after two tasks. The third then starts too late, the last never."""
    now, executor = time.time, Inline(runs=3)
    monkeypatch.setattr(time, "time", lambda: now() + 2000 * (len(executor.futures) > 2))
    for executor.runs in 3, 2:
        executor.futures.clear()
        swept = seqclear.sweep(NETWORK, "0%..3%", executor=executor, timeout=1000)
        assert (swept.stop_reason, len(finished(swept))) == ("timeout", 2)


def test_a_stop_reaches_a_task_that_runs_in_a_thread():
    # Its states are too many for any search, and it has no other method.
    endless = {"network": seqclear.generate.counter(40), "reduce": "off", "engine": "explicit"}
    with ThreadPoolExecutor(1) as pool:
        swept = seqclear.sweep(**endless, shocks=[0], executor=pool, progress=stop, timeout=1000)
        assert swept.stop_reason == "interrupted"
        assert pool.submit(str).result(timeout=100) == ""


def test_a_dask_cluster_survives_a_killed_worker(tmp_path):
    marker = tmp_path / "killed"

    def solve_or_die(task, *arguments):
        """The first worker to solve a task is killed before it can hand that in."""
        solved = task(*arguments)
        try:
            with marker.open("x") as file:
                file.write(str(os.getpid()))
        except FileExistsError:
            return solved
        os.kill(os.getpid(), signal.SIGKILL)

    class Deadly(Executor):
        def submit(self, task, /, *arguments):
            return executor.submit(solve_or_die, task, *arguments)

    loopback = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            local_directory=tmp_path,
            silence_logs=logging.CRITICAL,
            scheduler_kwargs={"dashboard": False, "dashboard_address": "127.0.0.1:0"},
            **loopback,
        ) as cluster,
        distributed.Client(cluster, set_as_default=False) as client,
    ):
        workers, executor = client.run(os.getpid), client.get_executor()
        spread = seqclear.sweep(NETWORK, **SWEEPS["scenarios"], executor=Deadly(), tasks=8)
        assert int(marker.read_text()) in workers.values()
        plain = seqclear.sweep(NETWORK, **SWEEPS["banks"], executor=executor)
    assert spread == seqclear.sweep(NETWORK, **SWEEPS["scenarios"])
    assert plain == seqclear.sweep(NETWORK, **SWEEPS["banks"])
