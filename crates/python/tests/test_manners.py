"""Living in someone else's process: threads, signals, memory and output."""

import logging
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from support import BRANCHING, PACKAGED, run, script

import seqclear

# It has 3^40 states, so only a stop ends this search.
ENDLESS = {"network": seqclear.generate.branching(40), "reduce": "off", "threads": 1}
only_linux = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc or sends signals")


def test_a_callback_sees_the_progress_and_can_stop_the_search():
    seen = []

    def watch(progress):
        seen.append((progress, threading.current_thread()))
        if progress.done > 100:
            raise StopIteration

    found = seqclear.explore(**ENDLESS, progress=watch)
    assert (found.complete, found.stop_reason) == (False, "interrupted")
    progress, thread = seen[-1]
    assert (progress.unit, thread) == ("states", threading.current_thread())
    assert found.states > 100
    assert "incomplete" in str(found)


def test_an_exception_in_the_callback_comes_out_and_no_file_is_written(tmp_path):
    with pytest.raises(ZeroDivisionError):
        seqclear.explore(**ENDLESS, csv=tmp_path / "banks.csv", progress=lambda _: 1 / 0)
    assert seqclear.explore(BRANCHING).complete
    assert not list(tmp_path.iterdir())


def test_two_threads_search_at_once():
    """Each stops only when both have made progress, which a held GIL or a lock would prevent."""
    running = threading.Barrier(2, timeout=60)

    def meet(progress):
        if progress.done > 0:
            running.wait()
            raise StopIteration

    with ThreadPoolExecutor(2) as pool:
        searches = [pool.submit(seqclear.explore, **ENDLESS, progress=meet) for _ in range(2)]
        assert [it.result().stop_reason for it in searches] == ["interrupted"] * 2


@only_linux
def test_ctrl_c_raises_and_no_handler_is_installed(tmp_path):
    source = """
import os, seqclear, signal, sys, threading

def caught():
    mask = next(it for it in open("/proc/self/status") if it.startswith("SigCgt")).split()[1]
    return int(mask, 16) & (1 << 31) - 1

def watch(progress):
    assert caught() == before
    if progress.done > 100 and press.ident is None:
        press.start()

signal.signal(signal.SIGINT, signal.default_int_handler)
before, network = caught(), seqclear.generate.branching(40)
for checkpoint in None, sys.argv[1]:
    # It comes between two callbacks, while no Python runs.
    press = threading.Timer(0.03, os.kill, [os.getpid(), signal.SIGINT])
    try:
        seqclear.explore(network, reduce="off", progress=watch, checkpoint=checkpoint)
    except KeyboardInterrupt:
        print("interrupted")
resumed = seqclear.explore(network, reduce="off", checkpoint=checkpoint, max_states=1)
print(resumed.states > 100)
"""
    assert script(source, tmp_path) == "interrupted\ninterrupted\nTrue\n"


def test_the_limit_on_memory_counts_only_what_a_search_adds():
    held = b"x" * (256 << 20)
    assert seqclear.explore(
        seqclear.generate.branching(8), reduce="off", max_memory="99MB"
    ).complete
    assert seqclear.simulate(seqclear.generate.counter(4), max_memory="99MB").complete
    assert seqclear.explore(**ENDLESS, max_memory="5MB").stop_reason == "max-memory"
    del held


def test_watched_steps_stop_before_their_objects_pass_the_limit_on_memory():
    source = """
import seqclear, tracemalloc
network = seqclear.generate.counter(30)
seqclear.simulate(network, max_steps=99)  # The first call pages in the library.
tracemalloc.start()
found = seqclear.simulate(network, watch=[it.name for it in network.banks], max_memory="40MB")
print(found.stop_reason, found.steps > 1000, tracemalloc.get_traced_memory()[1] < 40e6)
"""
    assert script(source) == "max-memory True True\n"


@only_linux
def test_a_limit_on_address_space_leaves_a_large_process_its_share_of_the_rest():
    source = """
import mmap, resource, seqclear
held = mmap.mmap(-1, 6 << 30, prot=0)
resource.setrlimit(resource.RLIMIT_AS, (7 << 30, 7 << 30))
print(seqclear.explore(seqclear.generate.branching(8), reduce="off").endstate_count)
"""
    assert script(source) == "256\n"


def test_remarks_go_to_the_log_and_nothing_is_printed(caplog, capfd):
    seqclear.sweep(BRANCHING, "0%..3%", shock={"source": 1}, engine="symbolic", reduce="off")
    assert [record.levelname for record in caplog.records] == ["WARNING"] * 2
    assert 'bank "source" keeps its infinite assets' in caplog.messages
    caplog.clear()
    with caplog.at_level(logging.INFO, logger="seqclear"):
        seqclear.explore(BRANCHING)
    assert {record.levelname for record in caplog.records} == {"INFO"}
    assert capfd.readouterr() == ("", "")


def test_no_other_package_is_needed():
    source = """
import sys

class OnlyStandard:
    def find_spec(name, path, target=None):
        if name.split(".")[0] not in {"seqclear", *sys.stdlib_module_names}:
            raise ImportError(name)

sys.meta_path.insert(0, OnlyStandard)
import seqclear
found = seqclear.explore(seqclear.from_matrix([[0, 2], [0, 0]], rows="owe", assets=[1, 0]))
print(found.most.defaults, found._repr_html_()[:7])
"""
    assert script(source) == "{'0': Fraction(1, 2)} <iframe\n"


@pytest.mark.parametrize(
    "words",
    [
        ["--help"],
        ["--version"],
        ["explore"],
        ["explore", BRANCHING, "--expect", "never"],
        ["explore", BRANCHING, "--reduce", "off", "--processes", "2", "--json"],
        ["explore", "-"],
    ],
)
def test_the_packaged_command_is_the_program(words):
    ours, its = run(*words, program=PACKAGED, input=""), run(*words, input="")
    assert (ours.returncode, ours.stdout) == (its.returncode, its.stdout)
    assert ours.stdout or ours.stderr == its.stderr != ""


@only_linux
def test_ctrl_c_gives_the_packaged_command_a_partial_report(tmp_path):
    ENDLESS["network"].save(tmp_path / "endless.ron")
    words = [*PACKAGED, "explore", tmp_path / "endless.ron", "--reduce=off", "-v"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    # Tests that run in the background ignore the signal, and so would the command.
    with subprocess.Popen(["env", "--default-signal", *words], **pipes, text=True) as child:
        child.stderr.readline()
        child.send_signal(signal.SIGINT)
        printed, log = child.communicate()
    assert child.returncode == 3
    assert "interrupted" in printed
    assert "Traceback" not in log
