"""A sweep in tasks, for any executor of `concurrent.futures`.

Each task solves a part of the scenarios and returns it as text. The caller joins those into the
report, so only it reads and writes the user's files.
"""

import contextlib
import json
import numbers
import pickle
import tempfile
import time
import uuid
from collections.abc import Iterator
from concurrent.futures import FIRST_EXCEPTION, Executor, Future, wait
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from seqclear._call import Callback, Progress, call
from seqclear._frames import LOSS_TABLES
from seqclear._log import Log
from seqclear._native import Error, Reply
from seqclear._network import Network

# Each task is sent the network and reads the whole table of losses.
_TASKS = 32
_TICK_SECONDS = 0.1
# For the tasks that are at work when the time is up to hand in their rows.
_GRACE_SECONDS = 5
_NO_TIME = 1e-9
_OUTPUTS = "csv", "html"

# An executor cannot stop a task that has begun. One in the caller's process stops if it is here.
_stopped: set[str] = set()


@dataclass
class _Job:
    """All that a worker needs, on a machine that has none of the caller's files."""

    key: str
    network: Network
    keywords: dict[str, Any]
    files: dict[str, bytes]
    """The contents of each file that a keyword names."""
    deadline: float | None
    """By the wall clock, as a task cannot know how long it has waited."""

    @contextlib.contextmanager
    def _paths(self) -> Iterator[dict[str, str]]:
        if not self.files:
            yield {}
            return
        with tempfile.TemporaryDirectory(prefix="seqclear-") as folder:
            for key, contents in self.files.items():
                Path(folder, key).write_bytes(contents)
            yield {key: str(Path(folder, key)) for key in self.files}

    def run(self, progress: Callback | None = None, **more: Any) -> tuple[str, Reply]:
        with self._paths() as paths:
            keywords = self.keywords | paths | more | {"file": self.network._as_file()}
            return call("sweep", keywords, progress, Log(is_muted=True))


def _solve(pickled: bytes, part: str) -> str:
    """What a worker runs."""
    job: _Job = pickle.loads(pickled)

    def watch(_: Progress) -> None:
        if job.key in _stopped:
            raise StopIteration

    # The executor has a worker for each core.
    limits = {"threads": job.keywords.get("threads", "1")}
    if job.deadline is not None:
        left = min(job.deadline - time.time(), float(job.keywords["timeout"]))
        limits["timeout"] = str(max(left, _NO_TIME))
    return job.run(watch, part=part, **limits)[0]


class Spread:
    """A sweep whose input has been checked, and what its tasks have found so far."""

    def __init__(self, network: Network, keywords: dict[str, Any], tasks: int | None) -> None:
        if tasks is not None and (not isinstance(tasks, numbers.Integral) or tasks < 1):
            raise Error(f"tasks: expected a whole number above 0, but found {tasks!r}")
        self._began, started = time.monotonic(), time.time()
        self._outputs = {key: keywords[key] for key in _OUTPUTS if key in keywords}
        shared = {key: it for key, it in keywords.items() if key not in _OUTPUTS}
        whole = shared | {"file": network._as_file()}

        # A sweep with no part done has every error, warning and row of the real one.
        self._count = len(json.loads(call("sweep", whole | {"parts": [""]})[0])["scenarios"])
        if self._outputs:
            # A part beyond the last scenario checks where those go, and does nothing.
            beyond = {"part": f"{self._count + 1}/{self._count + 1}"}
            call("sweep", whole | self._outputs | beyond, log=Log(is_muted=True))

        paths = {key: shared[key] for key in LOSS_TABLES if isinstance(shared.get(key), str)}
        files = {key: Path(path).read_bytes() for key, path in paths.items()}
        deadline = started + float(shared["timeout"]) if "timeout" in shared else None
        self._job = _Job(uuid.uuid4().hex, network, shared, files, deadline)
        self._size = min(self._count, tasks or _TASKS)
        self._futures: list[Future[str]] = []

    def solve(self, executor: Executor, progress: Callback | None) -> None:
        """Waits for the tasks, until one fails, the time is up or `progress` asks for a stop."""
        pickled = pickle.dumps(self._job)
        try:
            for at in range(self._size):
                self._futures.append(executor.submit(_solve, pickled, self._part(at)))
            self._wait(progress)
        finally:
            self._stop()

    def _wait(self, progress: Callback | None) -> None:
        pending = set(self._futures)
        while pending and not self._is_late(_GRACE_SECONDS):
            done, pending = wait(pending, _TICK_SECONDS, FIRST_EXCEPTION)
            for future in done:
                future.result()
            if progress is not None:
                try:
                    progress(self._progress())
                except StopIteration:
                    return

    def _stop(self) -> None:
        running = [it for it in self._futures if not it.done() and not it.cancel()]
        if running:
            _stopped.add(self._job.key)
            wait(running, 5 * _TICK_SECONDS)

    def join(self, *, writes_files: bool) -> tuple[str, Reply]:
        """The report on all that was found."""
        parts = list(map(_text, self._futures))
        parts += [""] * (self._size - len(parts))
        if "" in parts and self._is_late():
            # A part that had no time says so, and one that is missing would say "interrupted".
            at = parts.index("")
            parts[at] = self._job.run(part=self._part(at), timeout=str(_NO_TIME))[0]
        return self._job.run(parts=parts, **(self._outputs if writes_files else {}))

    def _part(self, at: int) -> str:
        return f"{at + 1}/{self._size}"

    def _is_late(self, seconds: float = 0) -> bool:
        return self._job.deadline is not None and time.time() > self._job.deadline + seconds

    def _progress(self) -> Progress:
        finished = (at for at, future in enumerate(self._futures) if _text(future))
        done = sum(len(range(at, self._count, self._size)) for at in finished)
        seconds = time.monotonic() - self._began
        return Progress(done=done, unit="scenarios", seconds=seconds, proven=None, seen=None)


def _text(future: Future[str]) -> str:
    """A task's part, or nothing if it has not returned one."""
    has_returned = future.done() and not future.cancelled() and future.exception() is None
    return future.result() if has_returned else ""
