"""Many independent pieces of work on all cores, with progress and cancel."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from threading import Event
from typing import TypeVar

from hangar_planner.planning import Cancelled, cores

_Item = TypeVar("_Item")
_Answer = TypeVar("_Answer")


@dataclass(frozen=True)
class Watch:
    """Whoever waits for an analysis: `on_progress` is told the share that is done, and `cancel` raises Cancelled."""

    on_progress: Callable[[float], object] = lambda _: None
    cancel: Event = field(default_factory=Event)

    def tell(self, share: float) -> None:
        if self.cancel.is_set():
            raise Cancelled
        self.on_progress(share)

    def part(self, first: float, last: float) -> Watch:
        """For a step that takes this part of the whole."""
        return Watch(lambda share: self.on_progress(first + share * (last - first)), self.cancel)

    def ready_solver(self) -> None:
        """Waits until the solver is compiled."""
        from hangar_planner.solver import warmup

        if not warmup.prepare(self.cancel.is_set):
            raise Cancelled


def on_all_cores(work: Callable[[_Item], _Answer], items: Sequence[_Item], watch: Watch) -> list[_Answer]:
    """Threads are enough, as the kernels release the interpreter."""
    pool = ThreadPoolExecutor(cores(), "analysis")
    answers = []
    try:
        for future in [pool.submit(work, item) for item in items]:
            answers.append(future.result())
            watch.tell(len(answers) / len(items))
    finally:
        pool.shutdown(cancel_futures=True)
    return answers
