"""The errors that reach no caller: GDAL hands them to a handler, and providers write them to the log."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from osgeo import gdal, ogr
from qgis.core import QgsApplication, QgsVectorLayer
from qgis.PyQt.QtCore import QCoreApplication, QObject, Qt, pyqtSlot

from ...core.model.findings import Message


@contextmanager
def gdal_failures() -> Iterator[list[str]]:
    """Collect those of the calling thread."""
    failures: list[str] = []

    def collect(severity: int, _number: int, text: str) -> None:
        if severity >= gdal.CE_Failure:
            failures.append(text)

    gdal.PushErrorHandler(collect)
    try:
        yield failures
    finally:
        gdal.PopErrorHandler()


@contextmanager
def gdal_errors() -> Iterator[None]:
    """Raise RuntimeError for whatever fails in GDAL. By itself it does so or not, as other plugins have set it."""
    own_setting = [getattr(module, "ExceptionMgr", nullcontext)() for module in (gdal, ogr)]  # from GDAL 3.7
    with own_setting[0], own_setting[1], gdal_failures() as failures:
        try:
            yield
        except RuntimeError as error:
            failures.append(str(error))
    if failures:
        raise RuntimeError(failures[0])


def gdal_reports(text: str) -> Message:
    return Message("GDAL reports “{error}”", error=text.strip().rstrip("."))


def has_errors(layer: QgsVectorLayer) -> bool:
    """For the layer's own thread."""
    QCoreApplication.sendPostedEvents(layer.dataProvider())  # they come from the thread that downloads
    return bool(layer.dataProvider().hasErrors())


class _Listener(QObject):
    def __init__(self) -> None:
        super().__init__()
        self.lines: list[tuple[str, str]] = []

    @pyqtSlot(str, str)
    def hear(self, text: str, tab: str) -> None:
        self.lines.append((text, tab))


@contextmanager
def logged() -> Iterator[list[tuple[str, str]]]:
    """Afterwards, the list has the text and the tab of what any thread has logged meanwhile."""
    listener, signal = _Listener(), QgsApplication.messageLog().messageReceived
    # Queued, or the thread that logs would wait for Python's lock, whose holder may be waiting for that thread.
    signal.connect(listener.hear, Qt.ConnectionType.QueuedConnection)
    try:
        yield listener.lines
    finally:
        QCoreApplication.sendPostedEvents(listener)
        signal.disconnect(listener.hear)
