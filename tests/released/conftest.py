import pytest

from netadjust import classFactory


@pytest.fixture(scope="module")
def provider(qgis_processing):
    from qgis.core import QgsApplication, QgsProject  # late, because some tests of this folder run without QGIS

    plugin, registry = classFactory(None), QgsApplication.processingRegistry()
    if registry.providerById("netadjust") is None:
        plugin.initProcessing()
    yield registry.providerById("netadjust")
    QgsProject.instance().clear()
    plugin.unload()
