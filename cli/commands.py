"""The command line. docs/command-line.md describes it."""

from __future__ import annotations

import argparse
import os
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import fields, replace
from functools import partial
from pathlib import Path
from typing import Any, TextIO

from ..core.formats import ReadOptions, parse_columns, read_files, writers
from ..core.formats.quantities import read_quantities
from ..core.model.findings import ERROR, INFO, WARNING, Finding, Message, NetAdjustError, worst_first
from ..core.model.languages import LANGUAGES, translator
from ..core.model.settings import Instrument, Settings
from ..core.model.table import Table
from .flags import FLAGS

DONE, NO_RESULT, INTERRUPTED = 0, 1, 130  # argparse exits with 2 for wrong usage
SHOWN_PER_CODE = 10
STANDARD_OUTPUT = Path("-")

# Each is the name of a function in core.workflows.
COMMANDS = {
    "adjust": "adjust a network by least squares",
    "check": "look for faults in a network without adjusting it",
}
SEVERITY_LINES = {
    ERROR: lambda text: Message("Error: {text}", text=text),
    WARNING: lambda text: Message("Warning: {text}", text=text),
    INFO: lambda text: Message("Note: {text}", text=text),
}


def run(argv: Sequence[str] | None) -> int:
    parser = _parser()
    try:
        arguments = parser.parse_args(argv)
        if arguments.plan and arguments.gama:
            parser.error("a plan has no values to export: leave out --plan or --gama")
        if arguments.report and arguments.report.suffix.lower() == ".pdf":
            parser.error("the report is HTML: name it .html and print it from a browser, or write the PDF in QGIS")
        if arguments.report and arguments.gama and arguments.report.resolve() == arguments.gama.resolve():
            parser.error("--report and --gama need a file each")
        try:
            options, settings = _choices(arguments)
        except NetAdjustError as error:
            parser.error(str(error))
    except SystemExit as stop:
        return int(stop.code or DONE)
    try:
        return _carry_out(arguments, options, settings)
    except NetAdjustError as error:
        _say(_finding_lines(error.findings, arguments.verbose), sys.stderr, arguments.language)
    except MemoryError:
        _say(
            [Message("There is not enough memory for this network. Close other programs, or split it.")],
            sys.stderr,
            arguments.language,
        )
    except KeyboardInterrupt:
        return INTERRUPTED
    return NO_RESULT


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="netadjust", description="Least-squares adjustment of survey networks.")
    commands = parser.add_subparsers(dest="command", required=True)
    defaults = {spec.name: spec.default for kind in (Settings, Instrument) for spec in fields(kind)}
    for name, purpose in COMMANDS.items():
        # Abbreviations would break scripts as soon as a new flag starts the same way.
        command = commands.add_parser(
            name, help=purpose, description=purpose, usage="%(prog)s FILE... [options]", allow_abbrev=False
        )
        command.add_argument(
            "files", nargs="+", type=Path, metavar="FILE", help="CSV tables, Gama XML or instrument files"
        )
        command.add_argument("--json", type=Path, metavar="FILE", help="write the whole result; - for standard output")
        command.add_argument("--out", type=Path, metavar="DIR", help="write points.csv, observations.csv and more")
        command.add_argument("--report", type=Path, metavar="FILE", help="write the report, as one HTML file")
        if name == "adjust":
            command.add_argument("--gama", type=Path, metavar="FILE", help="also write the network for GNU Gama")
            command.add_argument("--quantities", type=Path, metavar="FILE", help="what to derive, with its influences")
            command.add_argument("--plan", action="store_true", help="ignore the values and predict the precision")
        command.set_defaults(gama=None, quantities=None, plan=False)
        command.add_argument(
            "--language", choices=LANGUAGES, default="en", help="of what is printed, and of the report"
        )
        command.add_argument("--verbose", action="store_true", help="print every finding, not only the first of a kind")
        for title, flags in FLAGS.items():
            group = command.add_argument_group(title)
            for field, (values, text) in flags.items():
                how: dict[str, Any] = {"choices": values}
                if values is bool:
                    how = {"action": "store_true"}
                elif isinstance(values, type):
                    how = {"type": values, "metavar": "TEXT" if values is str else "N"}
                default = f" ({defaults[field]})" if defaults.get(field) else ""
                group.add_argument("--" + field.replace("_", "-"), default=None, help=text + default, **how)
    return parser


def _choices(arguments: argparse.Namespace) -> tuple[ReadOptions, Settings]:
    given = {name: value for name, value in vars(arguments).items() if value is not None}
    given["columns"] = parse_columns(given.get("columns", ""))
    given["values_optional"] = arguments.plan
    if given.get("packed_dms"):
        given.setdefault("angles", "dms")

    def made(kind: Any) -> Any:
        return kind(**{spec.name: given[spec.name] for spec in fields(kind) if spec.name in given})

    given["instrument"] = made(Instrument)
    return made(ReadOptions), made(Settings)


def _carry_out(arguments: argparse.Namespace, options: ReadOptions, settings: Settings) -> int:
    piped = arguments.json == STANDARD_OUTPUT
    json_file = None if piped else arguments.json
    inputs = [*arguments.files, *filter(None, [arguments.quantities])]
    outputs = [*writers.certain_files(json_file, arguments.out), *filter(None, [arguments.gama, arguments.report])]
    writers.refuse_overwriting(outputs, inputs)
    network = read_files(arguments.files, options)

    from .. import api  # late, because scipy is slow to import
    from ..core.output.report.writing import for_report, report_html
    from ..core.workflows.adjust import Adjustment
    from ..core.workflows.export import gama_file

    asked: dict[str, Any] = (
        {"quantities": read_quantities(arguments.quantities, network, options)} if arguments.quantities else {}
    )
    chosen = for_report(settings, network) if arguments.report else settings
    further: dict[Path, Any] = {}
    if arguments.gama:
        adjustment = Adjustment.of(network, chosen)
        result = adjustment.result(**asked)
        further[arguments.gama], remarks = gama_file(adjustment)
        result.findings.extend(remarks)
    else:
        result = getattr(api, "plan" if arguments.plan else arguments.command)(network, chosen, **asked)
    if arguments.report:
        further[arguments.report] = partial(report_html, result, translator(arguments.language))
    if not settings.abstracts:  # they were made for the report alone
        result = replace(result, abstract=Table(), error_figure=Table())
    writers.write_result(result, json_file, arguments.out, inputs, further)
    if piped and not _write(writers.result_json(result), sys.stdout):
        return NO_RESULT
    faulty = arguments.command == "check" and any(finding.severity == ERROR for finding in result.findings)
    lines = [*_finding_lines(result.findings, arguments.verbose), Message("{name}", name=""), *result.verdict]
    if arguments.command == "adjust" and not (piped or outputs):
        lines.append(Message("No file was written. Add --out DIR or --json FILE to keep the coordinates."))
    _say(lines, sys.stderr if piped or faulty else sys.stdout, arguments.language)
    return NO_RESULT if faulty else DONE


def _finding_lines(findings: Iterable[Finding], verbose: bool) -> Iterator[Message]:
    seen: Counter[tuple[str, str]] = Counter()
    for finding in worst_first(findings):
        seen[finding.code, finding.severity] += 1
        if verbose or seen[finding.code, finding.severity] <= SHOWN_PER_CODE:
            yield SEVERITY_LINES[finding.severity](finding)
    hidden = sum(max(count - SHOWN_PER_CODE, 0) for count in seen.values())
    if hidden and not verbose:
        yield Message("{count} more findings of these kinds are not shown. Add --verbose to see them.", count=hidden)


def _say(lines: Iterable[Message], stream: TextIO | None, language: str) -> None:
    """Print for people, also on a console that lacks some letters. Names from a file must not steer the terminal."""
    text = "".join(f"{line.render(translator(language))}\n" for line in lines)
    text = "".join(letter if letter.isprintable() or letter == "\n" else " " for letter in text)
    encoding = getattr(stream, "encoding", None) or "utf-8"
    if not encoding.lower().startswith("utf"):
        text = text.translate(
            {ord(sign): plain for sign, plain in zip("→“”…−σ", ("->", '"', '"', "...", "-", "sigma"))}
        )
    _write([text.encode(encoding, "backslashreplace").decode(encoding)], stream)


def _write(texts: Iterable[str], stream: TextIO | None) -> bool:
    if stream is None:
        return False
    try:
        stream.writelines(texts)
        stream.flush()
    except OSError:
        # The reader has gone, as with `| head`. Python would complain again when it closes the stream.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return False
    return True
