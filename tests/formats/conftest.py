"""Ways to read text as if it were a file. The samples hold invented values."""

from pathlib import Path

import pytest

from netadjust.core.formats import ReadOptions, read_file
from netadjust.core.formats.decoding import decode
from netadjust.core.model.builder import NetworkBuilder
from netadjust.core.model.findings import ERROR, NetAdjustError


@pytest.fixture
def sample():
    return lambda name: (Path(__file__).parent / "samples" / name).read_text(encoding="utf-8")


@pytest.fixture
def read():
    def network_of(*contents, **choices):
        builder, options = NetworkBuilder(), ReadOptions(**choices)
        for name, content in zip("abc", contents):
            data = content.encode() if isinstance(content, str) else content
            read_file(builder, decode(data, name, options.encoding), options)
        return builder.build()

    return network_of


@pytest.fixture
def errors(read):
    """Return the code and the source of each error."""

    def errors_of(*contents, **choices):
        with pytest.raises(NetAdjustError) as raised:
            read(*contents, **choices)
        assert str(raised.value)
        return [(finding.code, finding.source) for finding in raised.value.findings if finding.severity == ERROR]

    return errors_of
