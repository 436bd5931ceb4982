"""Under `ulimit`, a call that does not fit raises, and the interpreter lives on."""

import sys

import pytest
from support import PACKAGED, run, script

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="it reads /proc")
both_limits = pytest.mark.parametrize("limit", ["AS", "DATA"])

LEAVE = """
import mmap, resource, seqclear, sys

def leave(mebibytes):
    key = {"AS": "VmSize", "DATA": "VmData"}[sys.argv[1]]
    held = int(next(it for it in open("/proc/self/status") if it.startswith(key)).split()[1]) << 10
    resource.setrlimit(getattr(resource, "RLIMIT_" + sys.argv[1]), (held + (mebibytes << 20), -1))
"""


@both_limits
def test_what_does_not_fit_raises_and_gives_its_memory_back(limit, tmp_path):
    source = """
def wire():
    circuit = seqclear.Circuit()
    for at in range(10**6):
        seqclear.Bit(circuit, f"{at:0190}")

with open(sys.argv[2], "w") as file:
    file.truncate(200 << 20)
ordering = "u,v," * 8_000_000
leave(24)
for call in (
    lambda: seqclear.generate.chain(1_000_000),
    lambda: seqclear.load(sys.argv[2]),
    lambda: seqclear.replay(seqclear.generate.figure(2), ordering),
    wire,
):
    try:
        call()
    except MemoryError:
        print("raised", end=" ")
    print(seqclear.explore(seqclear.generate.branching(3)).endstate_count)
"""
    assert script(LEAVE + source, limit, tmp_path / "huge.ron") == "raised 8\n" * 4


@both_limits
def test_any_block_may_be_the_one_that_is_refused(limit, monkeypatch):
    # The length of the names decides which block that is. Those of the index of names come from a
    # library that panics, and a backtrace would take memory.
    monkeypatch.setenv("RUST_BACKTRACE", "1")
    source = """
def wire(length):
    circuit = seqclear.Circuit()
    for at in range(10**6):
        seqclear.Bit(circuit, f"{at:0{length}}")

leave(4)
for length in range(100, 190, 2):
    try:
        wire(length)
    except MemoryError:
        print("raised")
"""
    ran = run("-c", LEAVE + source, limit, program=[sys.executable], timeout=300)
    assert (ran.returncode, ran.stdout, ran.stderr) == (0, "raised\n" * 45, "")


@both_limits
def test_many_threads_cause_no_false_stop(limit):
    source = """
leave(950)
print(seqclear.explore(seqclear.generate.branching(8), reduce="off", threads=16).stop_reason)
"""
    assert script(LEAVE + source, limit) == "None\n"


def test_the_limit_on_data_counts_no_reservation():
    source = """
def reserve(progress):
    held.append(mmap.mmap(-1, 1 << 30, prot=0))
    if len(held) == 2:
        raise StopIteration

held = [mmap.mmap(-1, 1 << 30, prot=0)]
leave(500)
network = seqclear.generate.branching(40)
print(seqclear.explore(network, reduce="off", max_states=9).stop_reason)
held.clear()
print(seqclear.explore(network, reduce="off", progress=reserve).stop_reason)
"""
    assert script(LEAVE + source, "DATA") == "max-states\ninterrupted\n"


def test_the_packaged_command_still_exits_with_a_message(tmp_path):
    with open(tmp_path / "huge.ron", "w") as file:
        file.truncate(200 << 20)
    limited = ["sh", "-c", 'ulimit -d 100000 && exec "$@"', "sh", *PACKAGED]
    ran = run("explore", file.name, program=limited)
    assert (ran.returncode, ran.stderr[:21]) == (2, "error: out of memory:")
