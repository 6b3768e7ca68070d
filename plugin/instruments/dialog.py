"""Creates, changes and shares instrument models. Nothing is stored before OK."""

from __future__ import annotations

from dataclasses import fields, replace
from functools import partial
from itertools import count
from pathlib import Path
from typing import Callable

from qgis.PyQt.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QDoubleSpinBox,
    QFileDialog,
    QFormLayout,
    QGridLayout,
    QLabel,
    QLineEdit,
    QListWidget,
    QPushButton,
    QWidget,
)

from ...core.formats.writers.files import write_together
from ...core.model.codes import Code
from ...core.model.findings import Message, failure
from ...core.model.settings import SETTINGS, Instrument
from ..notice import Notice
from ..translation import tr
from .store import as_json, from_json, save_models, saved_models

FILES = "JSON (*.json)"
LARGEST = 1e6


class InstrumentDialog(QDialog):
    def __init__(self, parent: QWidget | None = None) -> None:
        """It raises NetAdjustError if the saved models cannot be read."""
        saved = saved_models()
        super().__init__(parent)
        self.setWindowTitle(tr(Message("Instrument Models")))
        self._models: list[Instrument] = []  # in the order of the list, which holds the names
        self.names, self.name, self.notice, self._form = QListWidget(), QLineEdit(), Notice(), QWidget()
        self.values = {spec.name: QDoubleSpinBox() for spec in fields(Instrument)}
        self._lay_out()
        self.names.currentRowChanged.connect(lambda _: self._show())
        self.name.textEdited.connect(lambda text: self.names.currentItem().setText(text))
        for name, model in saved.items():
            self._add(name, model)
        self.names.setCurrentRow(0)
        self._show()

    def add_model(self) -> None:
        """Begin with the values that are shown."""
        row = self.names.currentRow()
        self._add(tr(Message("New model")), self._models[row] if row >= 0 else Instrument())
        self.name.setFocus()
        self.name.selectAll()

    def delete_model(self) -> None:
        if (row := self.names.currentRow()) >= 0:
            self.names.takeItem(row)
            del self._models[row]
            self._show()

    def import_from(self, path: Path) -> None:
        """A model that differs from the one of its name is added beside it."""
        for name, model in from_json(path.read_bytes(), path.name).items():
            if (name, model) not in zip(self._names(), self._models):
                self._add(name, model)

    def export_to(self, path: Path) -> None:
        text = as_json(self._checked())
        write_together({path: lambda: [text, "\n"]})

    def accept(self) -> None:
        if self.notice.attempt(lambda: save_models(self._checked())):
            super().accept()

    def _lay_out(self) -> None:
        form = QFormLayout(self._form)
        form.setContentsMargins(6, 0, 0, 0)
        self.name.setPlaceholderText(tr(Message("Name")))
        form.addRow(self.name)
        for key, box in self.values.items():
            box.setRange(0, LARGEST)
            box.setDecimals(3)
            box.setSingleStep(0.1)
            box.valueChanged.connect(partial(self._change, key))
            form.addRow(tr(SETTINGS[key].title), box)
        advice = Message(
            "Standard deviations for observations that bring none. Choose a model by its name in “Adjust network” and "
            "the other algorithms. One arc second is 0.309 mgon."
        )
        introduction = QLabel(tr(advice))
        introduction.setWordWrap(True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        grid = QGridLayout(self)
        grid.addWidget(introduction, 0, 0, 1, 3)
        grid.addWidget(self.names, 1, 0, 1, 2)
        grid.addWidget(self._form, 1, 2, 3, 1)
        actions: tuple[tuple[Message, Callable[[], None]], ...] = (
            (Message("New"), self.add_model),
            (Message("Delete"), self.delete_model),
            (Message("Import…"), partial(self._with_file, QFileDialog.getOpenFileName, self.import_from)),
            (Message("Export…"), partial(self._with_file, QFileDialog.getSaveFileName, self.export_to)),
        )
        for place, (title, action) in enumerate(actions):
            button = QPushButton(tr(title))
            button.setAutoDefault(False)
            button.clicked.connect(lambda _, action=action: action())
            grid.addWidget(button, 2 + place // 2, place % 2)
        grid.addWidget(self.notice, 4, 0, 1, 3)
        grid.addWidget(buttons, 5, 0, 1, 3)

    def _with_file(self, ask: Callable[..., tuple[str, str]], use: Callable[[Path], None]) -> None:
        if name := ask(self, self.windowTitle(), "instruments.json", FILES)[0]:
            self.notice.attempt(lambda: use(Path(name)))

    def _names(self) -> list[str]:
        return [self.names.item(row).text().strip() for row in range(self.names.count())]

    def _add(self, name: str, model: Instrument) -> None:
        candidates = (f"{name} ({number})" if number > 1 else name for number in count(1))
        self._models.append(model)
        self.names.addItem(next(each for each in candidates if each not in self._names()))
        self.names.setCurrentRow(self.names.count() - 1)

    def _show(self) -> None:
        row = self.names.currentRow()
        self._form.setEnabled(row >= 0)
        self.name.setText(self.names.currentItem().text() if row >= 0 else "")
        for key, box in self.values.items():
            box.blockSignals(True)  # or merely looking would round the value
            box.setValue(getattr(self._models[row] if row >= 0 else Instrument(), key))
            box.blockSignals(False)

    def _change(self, key: str, value: float) -> None:
        row = self.names.currentRow()
        self._models[row] = replace(self._models[row], **{key: value})

    def _checked(self) -> dict[str, Instrument]:
        names = self._names()
        for row, name in enumerate(names):
            if not name or name in names[:row]:
                self.names.setCurrentRow(row)
                raise failure(Code.BAD_SETTING, Message("Give each model a name of its own."))
        return dict(zip(names, self._models))
