"""Computing on a thread with a stack of its own.

On macOS, every thread but the first gets 512 kB of stack. A threaded OpenBLAS needs more, and takes the program down.
"""

from __future__ import annotations

import threading
from concurrent.futures import Future
from dataclasses import replace
from functools import partial, wraps
from queue import SimpleQueue
from typing import Any, Callable, TypeVar, cast

from .progress import Progress

STACK = 32 * 2**20  # bytes; only what is used takes memory
Outcome = TypeVar("Outcome")
Function = TypeVar("Function", bound=Callable[..., Any])
Relay = Callable[..., Any]  # calls a function, with the arguments that follow it, on the thread that waits

_STARTING = threading.Lock()  # the size is a setting of the whole process


class _RoomyThread(threading.Thread):
    def start(self) -> None:
        with _STARTING:
            earlier = threading.stack_size(STACK)
            try:
                super().start()
            finally:
                threading.stack_size(earlier)


def on_own_stack(work: Callable[[Relay], Outcome]) -> Outcome:
    """Wait for the work, and return or raise what it does. A thread that has room enough does it itself."""
    current = threading.current_thread()
    if current is threading.main_thread() or isinstance(current, _RoomyThread):
        return work(lambda function, *arguments: function(*arguments))
    calls: SimpleQueue[Callable[[], None] | None] = SimpleQueue()
    outcome: Future[Outcome] = Future()

    def relay(function: Callable[..., Any], *arguments: Any) -> Any:
        answer: Future[Any] = Future()
        calls.put(partial(fulfil, answer, partial(function, *arguments)))
        return answer.result()

    def run() -> None:
        fulfil(outcome, partial(work, relay))
        calls.put(None)

    thread = _RoomyThread(target=run, name="NetAdjust")
    thread.start()
    for call in iter(calls.get, None):
        call()
    thread.join()
    return outcome.result()


def fulfil(future: Future[Outcome], work: Callable[[], Outcome]) -> None:
    try:
        future.set_result(work())
    except BaseException as error:
        future.set_exception(error)


def relayed(progress: Progress, relay: Relay) -> Progress:
    """Return a progress that reports on the thread that waits."""
    return replace(progress, report=partial(relay, progress.report)) if progress.report else progress


def with_own_stack(function: Function) -> Function:
    """For the functions of the API, which any thread may call."""

    @wraps(function)
    def called(*arguments: Any, **named: Any) -> Any:
        def work(relay: Relay) -> Any:
            def passed(value: Any) -> Any:
                return relayed(value, relay) if isinstance(value, Progress) else value

            return function(*map(passed, arguments), **{name: passed(value) for name, value in named.items()})

        return on_own_stack(work)

    return cast(Function, called)
