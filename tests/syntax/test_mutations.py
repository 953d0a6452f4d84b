"""A quick, seeded stand-in for benchmarks/fuzz.py."""

import os
import random

import pytest

from tests.support.fuzzing import TARGETS, mutate


@pytest.mark.parametrize("target", TARGETS)
def test_no_mutation_breaks_anything(target):
    check, seeds = TARGETS[target]
    for seed in range(int(os.environ.get("XQTYPE_SEEDS", 120))):
        rng = random.Random(seed)
        text = rng.choice(seeds)
        for _ in range(rng.randint(1, 3)):
            text = mutate(text, rng)
        try:
            check(text)
        except Exception as error:
            error.add_note(f"with {text!r}")
            raise
