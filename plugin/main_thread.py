"""Lets a background thread have something done that only the main thread may do."""

from __future__ import annotations

import time
from concurrent.futures import Future, wait
from typing import Callable

from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, QThread, pyqtSignal, pyqtSlot

from ..core.model.own_stack import fulfil
from ..core.model.progress import SILENT, Progress

PATIENCE = 20.0  # s. A script may keep the main thread waiting for this very thread.
_UNANSWERED: set[_Request] = set()


class _Request(QObject):
    posted = pyqtSignal()

    def __init__(self, action: Callable[[], None]) -> None:
        super().__init__()
        self._action = action
        self.outcome: Future[None] = Future()
        self.give_up = time.monotonic() + PATIENCE
        self.moveToThread(QCoreApplication.instance().thread())
        self.posted.connect(self._carry_out, Qt.ConnectionType.QueuedConnection)

    @pyqtSlot()
    def _carry_out(self) -> None:
        _UNANSWERED.discard(self)
        if self.outcome.set_running_or_notify_cancel():
            fulfil(self.outcome, self._action)


def on_main_thread(action: Callable[[], None], progress: Progress = SILENT) -> bool:
    """Return whether the action was carried out. If the main thread does not answer, or on a cancel, it never is."""
    if QThread.currentThread() == QCoreApplication.instance().thread():
        action()
        return True
    request = _Request(action)
    give_up = min(each.give_up for each in (request, *_UNANSWERED.copy()))  # a silent thread is waited for only once
    _UNANSWERED.add(request)
    request.posted.emit()
    while not wait([request.outcome], timeout=0.02).done:
        is_cancelled = bool(progress.cancelled and progress.cancelled())
        if (is_cancelled or time.monotonic() > give_up) and request.outcome.cancel():
            progress.check()
            return False
    request.outcome.result()
    return True
