"""Points at which a model of `reference.bulk` is most likely to be wrong."""

import cmath
import math

import numpy as np
from flint import arb

import reference
from reference.precision import working_bits

PLACES = ("state", "grid", "knot", "rim", "sector", "origin", "far")


def place(model, kind, random):
    """A point of one of the PLACES, drawn with a NumPy generator."""
    chart = model.chart
    x, y = _where_large(model, random)
    hair = random.choice([0, 1, -1]) * 10 ** random.uniform(-12, 0.3)
    match kind:
        case "grid":  # anywhere round the circle, on the sector or not
            x, y = random.uniform(0, chart.rows), random.uniform(0, chart.columns * chart.stride)
        case "knot":
            x, y = round(x) + hair, round(y) + hair
        case "rim":
            x = random.choice([0, chart.rows]) + hair
        case "sector":
            y = chart.columns * (0.5 + random.choice([1, -1]) * (0.5 - 2.0**-12)) + hair
        case "origin":
            size = random.choice([0, 10 ** random.uniform(-320, 0), random.uniform(0, 2)])
            return cmath.rect(size, random.uniform(-math.pi, math.pi))
        case "far":
            return chart.beta(x, y) * 10 ** random.choice([-0.3, 0.3, 3, 30])
    return chart.beta(x, y)


def _where_large(model, random):
    """Cells are drawn by a root of the function's size, so that faint fringes get their share."""
    down, across = (order // 2 for order in model.spline.orders)
    table = model.spline.table[down - 1 : -down, across - 1 : -across]
    rows, columns = (random.integers(size, size=64) for size in table.shape)
    weights = np.abs(table[rows, columns]) ** 0.25 + 1e-300
    pick = random.choice(64, p=weights / weights.sum())
    return rows[pick] + random.uniform(), columns[pick] + random.uniform()


def assert_holds(function, state, betas, midpoints, radii):
    """Each ball holds a much sharper single ball. Returns the largest error."""
    alpha, gamma, noise = state
    worst = 0.0
    for beta, middle, radius in zip(*map(np.ravel, (betas, midpoints, radii)), strict=True):
        exact = reference.evaluate(function, alpha, complex(beta), gamma, digits=22, **noise).value
        with working_bits(128):
            error = abs(exact - arb(middle))
            assert error.lower() <= arb(radius), f"{function} at {beta}: {middle} ± {radius}"
        worst = max(worst, float(error))
    return worst
