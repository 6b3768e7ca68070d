"""What differs between QGIS 3.22 and QGIS 4."""

from __future__ import annotations

from typing import Any

import qgis.core
from qgis.core import Qgis, QgsAttributeEditorContainer, QgsFeature, QgsField, QgsVectorLayer
from qgis.PyQt.QtCore import QDate, QDateTime, QMetaType, Qt, QTime, QVariant
from qgis.PyQt.QtWidgets import QApplication

if Qgis.QGIS_VERSION_INT >= 33800:
    _FIELD_TYPES = {float: QMetaType.Type.Double, int: QMetaType.Type.LongLong, str: QMetaType.Type.QString}
else:
    _FIELD_TYPES = {float: QVariant.Double, int: QVariant.LongLong, str: QVariant.String}
_UNSET: Any = getattr(qgis.core, "QgsUnsetAttributeValue", ())  # later versions have a type for it


def new_field(name: str, value_type: type) -> QgsField:
    return QgsField(name, _FIELD_TYPES[value_type])


def is_text(field: QgsField) -> bool:
    return bool(field.type() == _FIELD_TYPES[str])


def stored_attributes(feature: QgsFeature) -> list[Any]:
    """Until a feature is saved, a key that the file or server will give holds a text such as "Autogenerate"."""
    values = feature.attributes()
    if feature.id() >= 0:
        return list(values)
    pairs = zip(feature.fields(), values)
    return [
        None if isinstance(value, _UNSET) or (isinstance(value, str) and field.isNumeric()) else value
        for field, value in pairs
    ]


def is_null(value: Any) -> bool:
    """NULL is a QVariant on Qt5 and None on Qt6."""
    return value is None or (isinstance(value, QVariant) and value.isNull())


def plain_value(value: Any) -> Any:
    """Return an attribute as a number, text or None."""
    if isinstance(value, (str, int, float)):
        return value
    if is_null(value):
        return None
    return value.toString(Qt.DateFormat.ISODate) if isinstance(value, (QDate, QTime, QDateTime)) else str(value)


def save_style_in_database(layer: QgsVectorLayer, name: str, as_default: bool) -> None:
    if hasattr(layer, "saveStyleToDatabaseV2"):  # QGIS 3.44 has it, and deprecates the other
        layer.saveStyleToDatabaseV2(name, "", as_default, "")
    else:
        layer.saveStyleToDatabase(name, "", as_default, "")


def make_group_box(container: QgsAttributeEditorContainer) -> None:
    if hasattr(container, "setType"):  # from QGIS 3.32
        container.setType(Qgis.AttributeEditorContainerType.GroupBox)
    else:
        container.setIsGroupBox(True)


def is_batch_dialog_open() -> bool:
    """From QGIS 4.2, Processing's dialogs are not windows themselves, but widgets inside one."""
    shown = (widget for widget in QApplication.allWidgets() if widget.isVisible())
    return any("BatchAlgorithm" in widget.metaObject().className() for widget in shown)
