import pytest
from qgis.core import QgsProject

from netadjust import classFactory
from netadjust.plugin.example import add_example
from netadjust.tools.make_zip import write_zip
from netadjust.tools.qgis_profile import Profile


@pytest.fixture(scope="session", autouse=True)
def plugin(qgis_processing):
    plugin = classFactory(None)
    plugin.initProcessing()
    yield plugin
    plugin.unload()


@pytest.fixture(autouse=True)
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


@pytest.fixture
def example(project):
    return dict(zip(("POINTS", "OBSERVATIONS"), add_example(project)))


@pytest.fixture
def profile(tmp_path):
    return Profile(tmp_path / "qgis", write_zip(tmp_path))
