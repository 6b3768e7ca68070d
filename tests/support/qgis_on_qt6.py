"""A pytest plugin that stands in for QGIS 4: `qgis.PyQt` is PyQt6, and QGIS has only what the widgets ask of it."""

import sys
from types import ModuleType

import pytest
from PyQt6 import QtCore, QtGui, QtSvg, QtTest, QtWidgets, QtXml, sip


class Application:
    @staticmethod
    def locale():
        return "en"

    @staticmethod
    def getThemeIcon(_name):  # noqa: N802
        return QtWidgets.QApplication.style().standardIcon(QtWidgets.QStyle.StandardPixmap.SP_MessageBoxInformation)


def _provide(name, **members):
    sys.modules[name] = ModuleType(name)
    vars(sys.modules[name]).update(members)
    return sys.modules[name]


def _presented(module, **added):
    members = {name: getattr(module, name) for name in dir(module) if not name.startswith("_")}
    return _provide(module.__name__.replace("PyQt6", "qgis.PyQt"), **members, **added)


# Of the names from Qt5 that QGIS 4 puts back, these are the ones in use.
QtCore.QVariant.Double = QtCore.QMetaType.Type.Double
QtCore.QVariant.LongLong = QtCore.QMetaType.Type.LongLong
QtCore.QVariant.String = QtCore.QMetaType.Type.QString
_provide(
    "qgis",
    core=_provide("qgis.core", QgsApplication=Application),
    gui=_provide("qgis.gui", QgsDockWidget=QtWidgets.QDockWidget),
    PyQt=_provide(
        "qgis.PyQt",
        QtCore=_presented(QtCore),
        QtGui=_presented(QtGui),
        QtSvg=_presented(QtSvg),
        QtTest=_presented(QtTest),
        QtWidgets=_presented(QtWidgets, QAction=QtGui.QAction),
        QtXml=_presented(QtXml),
        sip=_presented(sip),
    ),
)
_APPLICATION = QtWidgets.QApplication([])


def pytest_addoption(parser):
    parser.addini("qgis_disable_exit", "a setting of pytest-qgis, which cannot be loaded beside PyQt6")


def pytest_report_header():
    return f"PyQt {QtCore.PYQT_VERSION_STR} on Qt {QtCore.qVersion()}"


@pytest.fixture(scope="session")
def qgis_app():
    return _APPLICATION
