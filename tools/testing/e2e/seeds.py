# SPDX-License-Identifier: GPL-2.0-only
"""How long the random tests run, and from where; and random frames."""

import os
import random

LONG = os.environ.get("LEDARRAY_LONG") == "1"
SEED = int(os.environ.get("LEDARRAY_SEED", "1"))


def rounds(test, quick, long):
    """Yield a random generator for each round, so that a failure names its seed."""
    for seed in range(SEED, SEED + (long if LONG else quick)):
        test.seed = seed
        if LONG:
            print(f"# {test.id()}: LEDARRAY_SEED={seed}")
        yield random.Random(seed)


def noise(count, top=65535, seed=0):
    """Levels that are never dark, and the same in every run."""
    rng = random.Random(seed)
    return [rng.randint(1, top) for _ in range(count)]
