"""`make soak`: compare the reference's routes with each other, over random states.

State n follows from the seed and n alone, and the tally is saved after each, so a run can be
stopped at any time and taken up again. Two balls that do not overlap are a miss: one is wrong.
"""

import argparse
import cmath
import contextlib
import itertools
import json
import math
import os
import sys
import time
from collections import Counter
from pathlib import Path

import numpy as np
from flint import arb

import reference
from reference import bulk, driver
from reference.inputs.request import METHODS
from reference.precision import working_bits
from tests.support import models
from verify.geometry import Geometry
from verify.state import State

DIGITS = 18
STATE_SECONDS = 1.5  # nominal, for a state's balls; twice that for its model
MOST_POINTS = 1500


def draw_state(random):
    """(function, α, Γ, noise)."""

    def log_uniform(low, high):
        return math.exp(random.uniform(math.log(low), math.log(high)))

    match random.integers(5):
        case 0:
            a = log_uniform(30, 1e7)
            gamma = log_uniform(1e-3, 3) / a ** (5 / 3)
        case 1:
            a = log_uniform(8, 3000)
            gamma = random.uniform(0.1, 0.8) / a ** (5 / 3)
        case 2:
            a, gamma = log_uniform(0.01, 12), log_uniform(1e-4, 10)
        case 3:
            a, gamma = random.uniform(0, 6), random.uniform(0, math.pi)
        case _:
            a, gamma = log_uniform(1, 12), math.pi * random.integers(9) / random.integers(1, 7)
    ranges = {
        "loss": (1e-8, 10),
        "thermal": (1e-3, 30),
        "dephasing": (1e-3 / (1 + a * a), 1),
        "efficiency": (1e-6, 1),
        "added_noise": (1e-5, 10),
    }
    noisy = random.integers(2)
    noise = {k: log_uniform(*ends) for k, ends in ranges.items() if noisy and random.integers(2)}
    if "efficiency" in noise:
        noise["efficiency"] = 1 - noise["efficiency"]
    function = "wigner" if random.integers(3) else "husimi"
    alpha = cmath.rect(a, random.uniform(-math.pi, math.pi))
    return function, alpha, float(gamma * random.choice([1, -1])), noise


def draw_points(function, state, model, random):
    """Half are placed by the state's closed forms, which know nothing of the model."""
    geometry = Geometry(*state)
    regions = geometry.regions(function)
    for _ in range(MOST_POINTS // 20):
        region = regions[random.integers(len(regions))]
        yield from geometry.sample(function, region, 10, seed=int(random.integers(2**32))).tolist()
        for kind in (*models.PLACES, "state", "state", "state") if model else ():
            yield models.place(model, kind, random)


def balls_at(function, alpha, beta, gamma, noise, method):
    """{route: ball} by `auto` and by the other method if it is cheap, and their nominal cost."""
    found, seconds = {}, 0.0
    for name, limit in (("auto", 0.3), (method, 0.01))[: 1 + bool(method)]:
        options = {"digits": DIGITS, "method": name, **noise}
        try:
            plan = driver.estimate(function, alpha, beta, gamma, **options)
            seconds += 1e-3
            if plan.seconds <= limit and plan.route not in found:
                result = reference.evaluate(function, alpha, beta, gamma, **options)
                found[result.route], seconds = result.value, seconds + plan.seconds
        except reference.InputError:  # this method does not serve here
            seconds += 1e-3
    return found, seconds


def soak_state(tally):
    """(pair of routes, distance over the sum of the radii, where) for each comparison."""
    number = tally["states"]
    random = np.random.default_rng([tally["seed"], number])
    function, alpha, gamma, noise = draw_state(random)
    atol = float(random.choice([1e-13, 1e-13, 1e-14, 1e-9, 1e-4]))
    model = None
    if bulk.model_seconds(function, alpha, gamma, 0, atol=atol, **noise) < 2 * STATE_SECONDS:
        try:
            model = bulk.build_model(function, alpha, gamma, atol=atol, **noise)
        except reference.BudgetError:  # the proven radius came out wider than planned
            tally["wide"].append(f"{function}({alpha}, {gamma}, atol={atol}, **{noise})")
    rows, spent = [], 0.0
    for beta in draw_points(function, State.read(alpha, gamma, **noise), model, random):
        second = not model or not random.integers(4)
        method = str(random.choice(METHODS[function][1:])) if second else None
        balls, seconds = balls_at(function, alpha, beta, gamma, noise, method)
        rows.append((beta, balls))
        if (spent := spent + seconds) > STATE_SECONDS:
            break
    with working_bits(256):
        if model:
            midpoints, radii = model.enclose([beta for beta, _ in rows])
            for (_, balls), middle, radius in zip(rows, midpoints, radii, strict=True):
                balls["model"] = arb(float(middle), float(radius))
        for beta, balls in rows:
            for (first, x), (second, y) in itertools.combinations(sorted(balls.items()), 2):
                distance = abs(x.mid() - y.mid())
                ratio = 0.0 if distance.is_zero() else float(distance / (x.rad() + y.rad()))
                where = f"{function}({alpha}, {beta}, {gamma}, **{noise}), state {number}"
                yield f"{first} / {second}", ratio, where, bool(noise)


def add_state(tally):
    pairs = Counter(tally["pairs"])
    for pair, ratio, where, noisy in list(soak_state(tally)):
        pairs[pair] += 1
        tally["noisy"] += noisy
        if not ratio <= 1:
            tally["misses"].append(f"{pair}: {where}")
        kind = "with a model" if "model" in pair else "of single balls"
        if ratio > tally["largest"].get(kind, [0])[0]:
            tally["largest"][kind] = ratio, f"{pair}: {where}"
    tally["states"], tally["pairs"] = tally["states"] + 1, dict(pairs)


def summary(tally):
    lines = [f"{count:>10,}  {pair}" for pair, count in Counter(tally["pairs"]).most_common()]
    lines += [f"model too wide, and not used: {state}" for state in tally["wide"][:5]]
    lines += [f"MISS {miss}" for miss in tally["misses"][:20]]
    lines.append(
        f"{sum(tally['pairs'].values()):,} comparisons ({tally['noisy']:,} with noise) "
        f"over {tally['states']:,} states of seed {tally['seed']}: {len(tally['misses'])} misses"
    )
    for kind, (ratio, where) in sorted(tally["largest"].items()):
        lines.append(f"largest distance over radius, {kind}: {ratio:.4f}, {where}")
    return "\n".join(lines)


def load(path, seed):
    if not path.exists():
        empty = {"pairs": {}, "misses": [], "wide": [], "largest": {}}
        return {"seed": seed, "states": 0, "noisy": 0, **empty}
    tally = json.loads(path.read_text("utf-8"))
    if tally["seed"] != seed:
        sys.exit(f"{path} holds the tally of seed {tally['seed']}; name another --file")
    return tally


def main(arguments=None):
    parser = argparse.ArgumentParser(prog="python -m tests.soak", description=__doc__)
    parser.add_argument("--count", type=int, default=1_000_000, help="comparisons in all")
    parser.add_argument("--seconds", type=float, default=math.inf, help="time for this run")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--file", type=Path, help="the tally; by default out/soak-SEED.json")
    options = parser.parse_args(arguments)
    path = options.file or Path(f"out/soak-{options.seed}.json")
    path.parent.mkdir(parents=True, exist_ok=True)
    tally, deadline = load(path, options.seed), time.monotonic() + options.seconds
    with contextlib.suppress(KeyboardInterrupt):
        while (done := sum(tally["pairs"].values())) < options.count:
            if time.monotonic() > deadline:
                break
            if sys.stderr.isatty():
                print(f"{done:,} of {options.count:,}", end="\r", file=sys.stderr)
            add_state(tally)
            path.with_suffix(".part").write_text(json.dumps(tally, indent=1), "utf-8")
            os.replace(path.with_suffix(".part"), path)
    tally = load(path, options.seed)  # without a state that was cut short
    print(summary(tally))
    if sum(tally["pairs"].values()) < options.count:
        print(f"Stopped early. The same command goes on from {path}.")
    return 1 if tally["misses"] else 0


if __name__ == "__main__":
    sys.exit(main())
