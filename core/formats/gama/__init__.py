"""The input format of GNU Gama's gama-local."""

from __future__ import annotations

from ...model.builder import NetworkBuilder
from ..decoding import TextFile
from ..guarded_xml import parse_xml, root_tag
from ..options import ReadOptions
from .gama_document import GamaDocument
from .schema import ROOTS


def recognises(file: TextFile, _options: ReadOptions) -> bool:
    return root_tag(file.text) in ROOTS


def read(builder: NetworkBuilder, file: TextFile, _options: ReadOptions) -> None:
    builder.findings.extend(file.findings)
    document = GamaDocument(builder, file.name)
    parse_xml(file, document)
    document.finish()
