"""Gives a layer the aliases, widgets, defaults, constraints and form that its columns describe."""

from __future__ import annotations

from collections.abc import Sequence

from qgis.core import (
    QgsAttributeEditorContainer,
    QgsAttributeEditorField,
    QgsDefaultValue,
    QgsEditFormConfig,
    QgsEditorWidgetSetup,
    QgsExpression,
    QgsFieldConstraints,
    QgsOptionalExpression,
    QgsVectorLayer,
)

from ...core.model.findings import Message
from ..compat import make_group_box
from ..translation import tr
from .columns import Column, Group

_NULL = "{2839923C-8B7D-419E-B84B-CA2FE9B80EC7}"  # how a value map spells it
_Constraint, _Strength = QgsFieldConstraints.Constraint, QgsFieldConstraints.ConstraintStrength


def set_form(layer: QgsVectorLayer, groups: Sequence[Group]) -> None:
    for group in groups:
        for column in group.columns:
            _describe(layer, column)
    form = layer.editFormConfig()
    form.setLayout(QgsEditFormConfig.EditorLayout.TabLayout)
    form.clearTabs()
    root = form.invisibleRootContainer()
    for group in groups:
        box = _box(group, root) if group.title else root
        for column in group.columns:
            index = layer.fields().indexOf(column.name)
            box.addChildElement(QgsAttributeEditorField(column.name, index, box))
            form.setReuseLastValue(index, column.repeated)
            form.setReadOnly(index, not column.editable)
    layer.setEditFormConfig(form)


def _box(group: Group, root: QgsAttributeEditorContainer) -> QgsAttributeEditorContainer:
    box = QgsAttributeEditorContainer(tr(group.title) if group.title else "", root)
    make_group_box(box)
    if group.shown_if:
        box.setVisibilityExpression(QgsOptionalExpression(QgsExpression(group.shown_if)))
    root.addChildElement(box)
    return box


def _describe(layer: QgsVectorLayer, column: Column) -> None:
    index = layer.fields().indexOf(column.name)
    layer.setFieldAlias(index, tr(column.alias))
    layer.setDefaultValueDefinition(index, QgsDefaultValue(column.default))
    if column.required:
        layer.setFieldConstraint(index, _Constraint.ConstraintNotNull)
    if column.unique:
        layer.setFieldConstraint(index, _Constraint.ConstraintUnique)
    if rule := column.rule:
        layer.setConstraintExpression(index, rule.expression, tr(rule.reason))
        strength = _Strength.ConstraintStrengthHard if rule.strict else _Strength.ConstraintStrengthSoft
        layer.setFieldConstraint(index, _Constraint.ConstraintExpression, strength)
    layer.setEditorWidgetSetup(index, _widget(column))


def _widget(column: Column) -> QgsEditorWidgetSetup:
    if column.choices:
        choices = {**({} if column.required else {_NULL: Message("Not stated")}), **column.choices}
        return QgsEditorWidgetSetup("ValueMap", {"map": [{tr(title): value} for value, title in choices.items()]})
    if column.value_type is bool:
        return QgsEditorWidgetSetup("CheckBox", {"CheckedState": "1", "UncheckedState": "0"})
    return QgsEditorWidgetSetup("TextEdit", {})  # a spin box would round what is typed
