"""The bearing of the zero of a set."""

from __future__ import annotations

from ...model.findings import Message
from ..parameter import Parameter, Scope

ORIENTATION = Parameter("orientation", Message("orientation"), Scope.SET, lambda _: True)
