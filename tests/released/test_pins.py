"""The comparison lets additions pass, and nothing else."""

import pytest

from netadjust.tests.released.pins import breaches

RELEASED = {"default": 1, "choices": ["a", "b"], "fields": "x y", "required": "p", "min": 0, "max": 9}
OFFERED = {**RELEASED, "fields": {"x", "y"}, "required": {"p"}}


@pytest.mark.parametrize(
    "change",
    [{}, {"new": 1}, {"choices": ["a", "b", "c"]}, {"fields": {*"wxy"}}, {"required": set()}, {"min": -1, "max": None}],
)
def test_an_addition_passes(change):
    assert not list(breaches(RELEASED, {**OFFERED, **change}))


@pytest.mark.parametrize(
    "change",
    [
        *({"default": value} for value in (2, 1.0, True, None)),
        *({"choices": list(letters)} for letters in ("a", "ba", "acb")),
        {"fields": {"x", "z"}},
        {"required": {"p", "q"}},
        {"min": 1},
        {"max": 8},
    ],
)
def test_a_change_is_named(change):
    (breach,) = breaches(RELEASED, {**OFFERED, **change})
    assert breach.split()[1] in change


def test_a_removal_and_a_new_limit_are_named():
    assert list(breaches({"a": {"b": 1, "max": None}}, {"a": {"max": 5}}, "api")) == [
        "api > a > b is gone",
        "api > a > max was null, and is 5",
    ]
