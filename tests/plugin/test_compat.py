from qgis.core import QgsApplication
from qgis.PyQt import sip
from qgis.PyQt.QtWidgets import QDialog, QVBoxLayout

from netadjust.plugin.compat import is_batch_dialog_open


def test_the_batch_dialog_is_found_as_a_window_and_inside_one():
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog

    batch = BatchAlgorithmDialog(QgsApplication.processingRegistry().createAlgorithmById("netadjust:series"))
    assert not is_batch_dialog_open()
    batch.show()
    assert is_batch_dialog_open()
    window = QDialog()
    QVBoxLayout(window).addWidget(batch)
    window.show()
    batch.show()
    assert not batch.isWindow()
    assert is_batch_dialog_open()
    sip.delete(window)
    assert not is_batch_dialog_open()
