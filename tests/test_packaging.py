"""The zip, the wheel and an install from git hold the whole product and run outside the checkout."""

import configparser
import json
import os
import re
import shutil
import subprocess
import sys
import zipfile
from importlib.util import find_spec

import pytest
from shared_data import ROOT

from netadjust.tools.make_zip import shipped_files, write_zip

FOR_DEVELOPERS = {".ci", ".gitignore", "Makefile", "benchmarks", "docs", "pyproject.toml", "tests", "tools"}
TOWN = ROOT / "examples" / "town"

needs_build_tools = pytest.mark.skipif(
    not all(map(find_spec, ("build", "pip", "setuptools"))), reason="build, pip or setuptools is not installed"
)


def run(*command, **options):
    done = subprocess.run(command, capture_output=True, text=True, **options)
    assert done.returncode == 0, done.stderr + done.stdout
    return done.stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A copy under another name, so that building leaves nothing in the checkout."""
    folder = tmp_path_factory.mktemp("source") / "any name"
    for path in (*shipped_files(), "pyproject.toml"):
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / path, folder / path)
    return folder


@pytest.fixture(scope="module")
def wheel(source, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder, source)
    return next(folder.glob("*.whl"))


def adjust_with_installed(requirement, folder):
    target = folder / "site"
    pip = (sys.executable, "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation")
    run(*pip, "--target", target, requirement)
    outside = {"cwd": folder, "env": {**os.environ, "PYTHONPATH": str(target)}}
    assert run(sys.executable, "-c", "import netadjust; print(netadjust.__file__)", **outside).startswith(str(target))
    tables = (TOWN / "points.csv", TOWN / "observations.csv")
    (script,) = (target / "bin").glob("netadjust*")  # an .exe on Windows
    run(sys.executable, script, "adjust", *tables, "--json", "result.json", **outside)
    return json.loads((folder / "result.json").read_bytes())


def test_the_zip_follows_the_rules_of_the_plugin_repository(tmp_path):
    path = write_zip(tmp_path)
    names = zipfile.ZipFile(path).namelist()
    assert {"netadjust/LICENSE", "netadjust/metadata.txt", "netadjust/__init__.py"} <= set(names)
    assert all(name.startswith("netadjust/") for name in names)
    assert not [name for name in names if re.search(r"__pycache__|/tests/|/\.|\.(pyc|so|dll|exe)$", name)]
    assert path.stat().st_size < 25e6


def test_metadata_and_pyproject_agree():
    metadata = configparser.ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    assert f'\nversion = "{metadata["general"]["version"]}"\n' in (ROOT / "pyproject.toml").read_text(encoding="utf-8")
    assert metadata["general"]["icon"] in [path.as_posix() for path in shipped_files()]


@pytest.mark.skipif(not (ROOT / ".git").exists(), reason="not a git checkout")
def test_every_top_level_entry_is_shipped_or_known_to_be_for_developers():
    tracked = {name.split("/")[0] for name in run("git", "ls-files", cwd=ROOT).splitlines()}
    left_out = tracked - {path.parts[0] for path in shipped_files()} - FOR_DEVELOPERS
    assert not [name for name in left_out if not name.endswith(".md")]


@needs_build_tools
def test_the_wheel_holds_what_the_zip_holds(wheel):
    held = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    shipped = {f"netadjust/{path.as_posix()}" for path in shipped_files()}
    assert held == shipped - {"netadjust/LICENSE", "netadjust/README.md"}


@needs_build_tools
def test_the_wheel_runs_the_command_line(wheel, tmp_path):
    assert adjust_with_installed(wheel, tmp_path)["summary"]["outliers"] == 1


@needs_build_tools
def test_an_install_from_git_runs_the_command_line(source, tmp_path):
    git = ("git", "-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    repository = shutil.copytree(source, tmp_path / "repository")
    for step in (["init"], ["add", "."], ["commit", "--no-verify", "-m", "Source"]):
        run(*git, *step, cwd=repository)
    assert adjust_with_installed(f"git+{repository.as_uri()}", tmp_path)["summary"]["outliers"] == 1
