"""Messages are short whatever they quote, and suggest only what a slip could explain."""

from collections import deque
from pathlib import Path

import numpy as np
import pytest

from mompda_planner import InputError, Task
from mompda_planner.model.errors import likely_meant, quoted, suggestion
from mompda_planner.model.policy import Policy

KEYS = ("id", "x", "demand", "growth_rate", "deadline", "latitude", "weight", "needs", "capacity")


@pytest.mark.parametrize(
    ("word", "meant"),
    [
        ("Demand", "demand"),
        ("demnad", "demand"),
        ("demad", "demand"),
        ("demmand", "demand"),
        ("demend", "demand"),
        ("emand", "demand"),
        ("demands", "demand"),
        ("need", "needs"),
        ("ids", "id"),
        ("capacities", "capacity"),
        ("GrowthRate", "growth_rate"),
        ("growth rate", "growth_rate"),
        ("growth", "growth_rate"),
        ("grwoth_rat", "growth_rate"),
        ("dedline", "deadline"),
        *((word, None) for word in ("end", "command", "altitude", "height", "headline", "y", "in")),
        *((word, None) for word in ("speeds", "rate", "longitude", "", "-", "demand" * 1000)),
    ],
)
def test_only_a_believable_slip_is_taken_for_a_known_word(word, meant):
    assert likely_meant(word, KEYS) == meant


def test_another_number_is_another_name():
    assert likely_meant("agv2", ["AGV-01", "AGV-02"]) == "AGV-02"
    assert likely_meant("drone3", ["drone1"]) is None


def test_of_two_equally_likely_words_neither_is_suggested():
    assert suggestion("cart", ["card", "care"]) == "expected one of card, care"
    assert suggestion("cart", ["card", "carts"]) == "did you mean 'carts'?"


def test_a_message_that_is_too_long_keeps_its_place_and_its_advice():
    message = str(InputError(f"a.yaml: {'x' * 5000}: remove it"))
    assert (len(message), message[:8], message[-9:]) == (999, "a.yaml: ", "remove it")


def test_the_known_words_are_listed_briefly():
    assert len(suggestion("a", [f"{n}{'x' * 10_000}" for n in range(100)])) < 1300


@pytest.mark.parametrize(
    ("policy", "advice"),
    [
        ("robot:3", "did you mean 'robots:K'"),
        ("deadline=900", "did you mean 'deadline:T'"),
        ("fastest:3", "fastest takes no number"),
        ("safest", "expected one of knee, fastest, fewest, robots:K, deadline:T"),
    ],
)
def test_a_policys_hint_names_the_cause(policy, advice):
    with pytest.raises(InputError, match=advice):
        Policy.parse(policy)


@pytest.mark.parametrize(
    ("value", "words"),
    [
        ("a\n", r"'a\n'"),
        ("x" * 100, f"'{'x' * 56}..."),
        (None, "None"),
        (np.float32(1.5), "1.5"),
        (np.bool_(True), "True"),
        (2**200, "a huge number"),
        (Path("a.yaml"), "a.yaml"),
        ([[1], 2], "a list of 2"),
        ({"a": 1}, "a mapping"),
        (frozenset("ab"), "a set of 2"),
        (deque([[1]]), "a deque"),
        (np.zeros((2, 3)), "an array of 2 by 3"),
        (b"abc", "bytes"),
        (object(), "an object"),
        (Task("t", (0, 0), 1, 0), "a Task"),
        (Task, "the class Task"),
    ],
)
def test_what_holds_other_values_is_described_and_not_spelt_out(value, words):
    assert quoted(value) == words
