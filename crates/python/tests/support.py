"""The repository's files, and the command that the package is compared with."""

import json
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
FIXTURES = ROOT / "fixtures"
FIVE_BANKS = FIXTURES / "five-banks.ron"
BRANCHING = FIXTURES / "fig03-branching.ron"
ALARM = FIXTURES / "guide/alarm.ron"

PACKAGED = [sys.executable, "-m", "seqclear"]
# The program that cargo builds starts faster, and shares no Python with the package.
PROGRAM = [os.path.abspath(it)] if (it := os.environ.get("SEQCLEAR_PROGRAM")) else PACKAGED


def run(*words, program=PROGRAM, **options):
    return subprocess.run(
        [*program, *map(str, words)], capture_output=True, encoding="utf-8", check=False, **options
    )


def report(*words):
    ran = run(*words, "--json")
    assert ran.returncode in (0, 1, 3), ran.stderr
    return json.loads(ran.stdout)


def refusal(*words):
    """The command's message, without its heading and its pointer to `--help`."""
    ran = run(*words)
    assert ran.returncode == 2, ran.stdout
    message = ran.stderr.removeprefix("error: ")
    return message.split("\n\nUsage:")[0].split("\n\nFor more")[0].rstrip()


def script(source, *words):
    """Runs Python in a process of its own, and returns what it printed."""
    ran = run("-c", source, *words, program=[sys.executable], timeout=300)
    assert ran.returncode == 0, ran.stderr
    return ran.stdout
