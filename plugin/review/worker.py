"""Runs one job at a time in the background, and hands its outcome to the main thread."""

from __future__ import annotations

import traceback
from typing import Any, Callable

from qgis.core import Qgis, QgsMessageLog
from qgis.PyQt.QtCore import QObject, QThread, pyqtSignal

from ...core.model.codes import Code
from ...core.model.findings import Message, NetAdjustError, failure
from ...core.model.own_stack import STACK
from ...core.model.progress import CancelledError, Progress

Work = Callable[[Progress], Any]


class _Job(QThread):
    progressed = pyqtSignal(int)

    def __init__(self, work: Work, done: Callable[[Any], None], always: Callable[[], None] | None) -> None:
        super().__init__()
        self.setStackSize(STACK)
        self.work, self.done, self.always = work, done, always
        self.cancelled = False
        self.outcome: list[Any] = []
        self.error: NetAdjustError | None = None

    def run(self) -> None:
        progress = Progress(lambda fraction: self.progressed.emit(round(100 * fraction)), lambda: self.cancelled)
        try:
            self.outcome.append(self.work(progress))
        except CancelledError:
            return
        except NetAdjustError as error:
            self.error = NetAdjustError(*error.findings)  # without the frames, which hold open files
        except MemoryError:
            self.error = failure(Code.MEMORY, Message("The memory does not suffice. Close other programs."))
        except Exception as error:
            QgsMessageLog.logMessage(traceback.format_exc(), "NetAdjust", Qgis.MessageLevel.Critical, False)
            message = Message("An unexpected error occurred: {error}. The log messages say more.", error=repr(error))
            self.error = failure(Code.UNEXPECTED, message)


class Worker(QObject):
    changed = pyqtSignal()
    progressed = pyqtSignal(int)
    failed = pyqtSignal(object)

    def __init__(self) -> None:
        super().__init__()
        self._activity: Message | None = None
        self._job: _Job | None = None
        self._waiting: list[Callable[[], None]] = []

    @property
    def is_idle(self) -> bool:
        return self._job is None

    @property
    def activity(self) -> Message | None:
        """What the user is waiting for. A job without an activity goes unnoticed, unless it holds up another."""
        return self._activity or (Message("Checking…") if self._waiting else None)

    def when_idle(self, action: Callable[[], None]) -> None:
        """Call an action, which may start a job or raise NetAdjustError, as soon as those before it are through."""
        self._waiting.append(action)
        self._go_on()

    def start(
        self,
        activity: Message | None,
        work: Work,
        done: Callable[[Any], None],
        always: Callable[[], None] | None = None,
    ) -> None:
        """For an action, or for `done`, which follows on success.

        A job that writes has `always`, which follows in any case. Its success counts even if it was cancelled.
        """
        self._activity, self._job = activity, _Job(work, done, always)
        self._job.progressed.connect(self.progressed)
        self._job.finished.connect(self._finished)
        self.progressed.emit(0)
        self._job.start()

    def cancel(self) -> None:
        self._waiting.clear()
        if self._job is not None:
            self._job.cancelled = True

    def stop(self, deliver: bool) -> None:
        """Cancel and wait. A job that ends well nevertheless is handed over only if `deliver` is set."""
        while (job := self._job) is not None:
            self.cancel()
            job.wait()
            if not deliver:
                job.outcome.clear()
            self._finished()

    def _finished(self) -> None:
        job = self._job
        if job is None or job.isRunning():
            return  # the signal of a job that `stop` has dealt with
        job.wait()
        self._job, self._activity = None, None
        if job.always:
            job.always()
        if job.error:
            self.failed.emit(job.error)
        elif job.outcome and (job.always or not job.cancelled):
            self._waiting.insert(0, lambda: job.done(job.outcome.pop()))
        self._go_on()

    def _go_on(self) -> None:
        while self._job is None and self._waiting:
            try:
                self._waiting.pop(0)()
            except NetAdjustError as error:
                self.failed.emit(error)
        self.changed.emit()
