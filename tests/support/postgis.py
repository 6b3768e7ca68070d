"""A PostGIS server of its own, from the system's packages, in a temporary folder and on loopback only."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
from contextlib import contextmanager
from pathlib import Path

import pytest
from qgis.core import QgsDataSourceUri, QgsProviderRegistry, QgsVectorLayer

HOST, USER = "127.0.0.1", "surveyor"
_VERSIONS = [path.parts[-3] for path in Path("/usr/share/postgresql").glob("*/extension/postgis.control")]
PROGRAMS = Path("/usr/lib/postgresql") / max(_VERSIONS, key=float, default="none") / "bin"

needs_postgis = pytest.mark.skipif(not (PROGRAMS / "initdb").exists(), reason="needs Debian's postgresql-postgis")


class Database:
    def __init__(self, port, password):
        self.password = password
        self._uri = QgsDataSourceUri()
        self._uri.setConnection(HOST, str(port), "postgres", USER, password, QgsDataSourceUri.SslMode.SslDisable)

    def sql(self, statement):
        metadata = QgsProviderRegistry.instance().providerMetadata("postgres")
        return metadata.createConnection(self._uri.uri(False), {}).executeSql(statement)

    def tables(self):
        return {name for (name,) in self.sql("SELECT tablename FROM pg_tables WHERE schemaname = 'public'")}

    def uri(self, table, geometry="geom"):
        uri = QgsDataSourceUri(self._uri)
        uri.setDataSource("public", table, geometry)
        return uri.uri(False)

    def output(self, table, geometry="geom"):
        """As “Save to Database Table” gives it."""
        return f"postgres://{self.uri(table, geometry)}"

    def layer(self, table, geometry="geom"):
        layer = QgsVectorLayer(self.uri(table, geometry), table, "postgres")
        assert layer.isValid()
        return layer


@contextmanager
def running_postgis():
    folder, password = Path(tempfile.mkdtemp(prefix="netadjust-postgis-")), secrets.token_hex(16)
    owner = (
        {"user": "postgres", "group": "postgres", "extra_groups": []} if os.geteuid() == 0 else {}
    )  # root is refused

    def call(program, *arguments):
        done = subprocess.run([PROGRAMS / program, *arguments], cwd=folder, capture_output=True, text=True, **owner)
        assert done.returncode == 0, done.stdout + done.stderr

    try:
        (folder / "password").write_text(password)
        for path in (folder, folder / "password") if owner else ():
            shutil.chown(path, "postgres")
        call(
            "initdb", "-D", "data", "-U", USER, "--pwfile=password", "--auth=md5", "--no-sync", "--no-locale", "-EUTF8"
        )
        with socket.socket() as probe:
            probe.bind((HOST, 0))
            port = probe.getsockname()[1]
        options = f"-p {port} -c listen_addresses={HOST} -c unix_socket_directories= -c fsync=off"
        call("pg_ctl", "start", "-D", "data", "-l", "log", "-w", "-o", options)
        # Not through QGIS, whose connection would remember that there was no PostGIS.
        server = f"host={HOST} port={port} dbname=postgres user={USER} password={password}"
        call("psql", "--no-psqlrc", server, "-c", "CREATE EXTENSION postgis")
        yield Database(port, password)
    finally:
        if (folder / "data" / "postmaster.pid").exists():
            call("pg_ctl", "stop", "-D", "data", "-m", "fast", "-w")
        shutil.rmtree(folder)
