import pytest
from qgis.core import QgsApplication, QgsProject

from netadjust import classFactory


@pytest.fixture(scope="module")
def provider(qgis_processing):
    plugin, registry = classFactory(None), QgsApplication.processingRegistry()
    if registry.providerById("netadjust") is None:
        plugin.initProcessing()
    yield registry.providerById("netadjust")
    QgsProject.instance().clear()
    plugin.unload()
