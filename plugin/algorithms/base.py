"""What all algorithms do alike: errors, cancelling, progress, the log, and styling what they wrote."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from html import escape
from typing import Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtGui import QIcon

from ...core.model.codes import Code
from ...core.model.findings import ERROR, INFO, Finding, Message, NetAdjustError, failure, worst_first
from ...core.model.own_stack import Relay, on_own_stack, relayed
from ...core.model.progress import CancelledError, Progress
from ...core.model.result import Result
from ..instruments.parameter import instrument_findings
from ..layers.destination import TEMPORARY, Destination, refuse_overwriting, text_of
from ..layers.overwritten import refuse_edited, refuse_held
from ..layers.safekeeping import Safekeeping
from ..layers.source import Source, unopened_text_file
from ..layers.write import Writer
from ..requirements import missing_package
from ..translation import tr

Values = dict[str, Any]
FINDINGS_LOGGED = 30


class Algorithm(QgsProcessingAlgorithm):
    """A subclass names itself, declares its parameters and outputs, opens its inputs and computes."""

    ID: ClassVar[str]
    TITLE: ClassVar[Message]
    SUMMARY: ClassVar[Message]
    HELP: ClassVar[Sequence[Message]]  # paragraphs
    TAGS: ClassVar[Message]  # separated by commas

    def open_inputs(self, parameters: Values, context: QgsProcessingContext) -> Iterable[Destination]:
        """Take hold of the layers, which only the starting thread may touch, and return where they are stored."""
        raise NotImplementedError

    def compute(self, parameters: Values, context: QgsProcessingContext, log: Log, progress: Progress) -> Values:
        """Do the work, in the background. Layers go out through `self.writer`."""
        raise NotImplementedError

    def required(self, parameters: Values, name: str, context: QgsProcessingContext) -> Source:
        layer = Source.of_parameter(self, parameters, name, context)
        if layer is None:
            message = Message("Choose a layer for “{name}”.", name=self.parameterDefinition(name).description())
            raise failure(Code.BAD_SETTING, message)
        return layer

    def name(self) -> str:
        return self.ID

    def displayName(self) -> str:
        return tr(self.TITLE)

    def shortDescription(self) -> str:
        return tr(self.SUMMARY)

    def shortHelpString(self) -> str:
        return "\n".join(escape(tr(paragraph), quote=False) for paragraph in (self.SUMMARY, *self.HELP))

    def tags(self) -> list[str]:
        return tr(self.TAGS).split(", ")

    def icon(self) -> QIcon:
        return self.provider().icon() if self.provider() else super().icon()

    def createInstance(self) -> Algorithm:
        return type(self)()

    def checkParameterValues(self, parameters: Values, context: QgsProcessingContext) -> tuple[bool, str]:
        """Let text files pass that QGIS cannot open, such as UTF-16, since NetAdjust reads them itself."""

        def passable(value: Any) -> Any:
            if isinstance(value, list):
                return [passable(each) for each in value]
            return QgsVectorLayer("None", "", "memory") if unopened_text_file(value, context) else value

        tables = [each.name() for each in self.parameterDefinitions() if each.type() in ("source", "multilayer")]
        replaced = {name: passable(parameters[name]) for name in tables if name in parameters}
        return super().checkParameterValues({**parameters, **replaced}, context)

    def prepareAlgorithm(self, parameters: Values, context: QgsProcessingContext, _feedback: Any) -> bool:
        # Scripts and models lose the text of an error that is raised here, so it waits for processAlgorithm.
        self._refusal: NetAdjustError | None = None
        self._inputs: list[Destination] = []
        try:
            if missing := missing_package():
                raise failure(Code.MISSING_PACKAGE, missing)
            self._inputs = [each for place in self.open_inputs(parameters, context) for each in (place, *place.feeders)]
            self._check_outputs(parameters, context)
        except NetAdjustError as error:
            self._refusal = error
        return True

    def processAlgorithm(self, parameters: Values, context: QgsProcessingContext, feedback: Any) -> Values:
        feedback = feedback or QgsProcessingFeedback()
        progress = Progress(lambda fraction: feedback.setProgress(100 * fraction), feedback.isCanceled)
        parameters = {**parameters, **self._needed_by_later_steps(parameters, context)}
        self.writer = Writer(self, parameters, context, Safekeeping(context.project(), self._inputs, progress))

        def work(relay: Relay) -> Values:
            with _borrowed(context, relay), self.writer.sinks.all_or_nothing():
                log = Log(feedback)
                log.findings(instrument_findings(self, parameters, context))
                return self.compute(parameters, context, log, relayed(progress, relay))

        with _errors_for_qgis():
            if self._refusal:
                raise self._refusal
            values = on_own_stack(work)
        if feedback.isCanceled():
            Log(feedback).warn(Message("The cancel came too late: the outputs are written. Run again to load them."))
        return values

    def postProcessAlgorithm(self, context: QgsProcessingContext, _feedback: Any) -> Values:
        self.writer.present(context)
        return {}  # QGIS then keeps the values of processAlgorithm

    def _needed_by_later_steps(self, parameters: Values, context: QgsProcessingContext) -> Values:
        """An output of a model that is left blank may be the input of its next step, so it becomes temporary."""
        if not is_in_model(context):
            return {}
        sinks = (each.name() for each in self.destinationParameterDefinitions() if each.type() == "sink")
        return {name: TEMPORARY for name in sinks if name in parameters and not text_of(parameters[name], context)}

    def _check_outputs(self, parameters: Values, context: QgsProcessingContext) -> None:
        """Stop before the work, rather than after it."""
        layers, files = {}, {}
        for definition in self.destinationParameterDefinitions():
            value, title = parameters.get(definition.name()), definition.description()
            if text := text_of(value, context):
                if definition.type() == "sink":
                    layers[title] = Destination.of_parameter(value, context)
                else:
                    files[title] = Destination.of_file(text, definition.defaultFileExtension())
        outputs = {**layers, **files}
        refuse_overwriting(outputs, self._inputs)
        refuse_edited(context.project(), (place for place in outputs.values() if not place.appends))
        for title, place in outputs.items():
            place.require_writable(makes_folders=title in files)
        refuse_held(context.project(), outputs.values())


class Log:
    def __init__(self, feedback: QgsProcessingFeedback) -> None:
        self._feedback = feedback

    def say(self, message: Message | Finding) -> None:
        self._feedback.pushInfo(tr(message))

    def warn(self, message: Message | Finding) -> None:
        self._feedback.pushWarning(tr(message))

    def findings(self, findings: Sequence[Finding]) -> None:
        """Show the worst findings, with the warnings last and so next to the verdict."""
        shown = worst_first(findings)[:FINDINGS_LOGGED]
        for finding in sorted(shown, key=lambda finding: finding.severity != INFO):
            (self.say if finding.severity == INFO else self.warn)(finding)
        if len(findings) > len(shown):
            self.say(Message("The output “Findings” holds {count} more.", count=len(findings) - len(shown)))

    def verdict(self, lines: Sequence[Message]) -> None:
        self._feedback.pushInfo("")
        for message in lines:
            self.say(message)
        self._feedback.pushInfo("")

    def last_word(self, result: Result) -> None:
        """End with the failure, where more lines have followed the verdict of an adjustment."""
        if result.summary.get("global_test") == "failed" or any(each.severity == ERROR for each in result.findings):
            self.warn(Message("The adjustment FAILED its tests. Do not use these values before you have found why."))


def is_in_model(context: QgsProcessingContext) -> bool:
    return bool(context.expressionContext().hasVariable("model_path"))


@contextmanager
def _borrowed(context: QgsProcessingContext, relay: Relay) -> Iterator[None]:
    """The context owns the temporary layers, and only the thread that it belongs to may add one."""
    owner, here = context.thread(), QThread.currentThread()
    if owner == here:
        yield
        return
    relay(context.pushToThread, here)
    try:
        yield
    finally:
        context.pushToThread(owner)


@contextmanager
def _errors_for_qgis() -> Iterator[None]:
    try:
        yield
    except NetAdjustError as error:
        raise QgsProcessingException(tr(error)) from None
    except CancelledError:
        raise QgsProcessingException(tr(Message("Cancelled. Nothing was written."))) from None
    except MemoryError:
        message = Message("The memory does not suffice for this network. Close other programs, or adjust it in parts.")
        raise QgsProcessingException(tr(message)) from None
