#!/usr/bin/env python3
"""Prints markov-fluid-corners.jsonl: the tail and the loss of Markov fluid buffers, in 150 digits. Needs mpmath.

It takes the textbook route, which the product does not: numerical eigenvectors of the whole chain, and a linear
system for the conditions at the buffer's ends.
"""

import json
from itertools import product
from math import comb, prod

from mpmath import mp, mpf  # type: ignore[import-untyped]

mp.dps = 150

Class = tuple[str, str, int, str]
"""The mean on time, the mean off time, the number of sources and their peak rate."""

CASES: list[tuple[str, list[Class], str, list[str]]] = [
    ("the link of the guide", [("1", "2", 10, "1")], "4.5", ["0", "1", "30"]),
    ("a load of 0.9999", [("1", "4", 12, "1")], "2.40024", ["0", "1", "1000", "1e6"]),
    ("a link below one peak", [("1", "999", 12, "1")], "0.05", ["0", "0.3", "10", "100"]),
    ("a link just under all peaks", [("3", "1", 12, "1")], "11.999", ["0", "0.0001", "0.01"]),
    ("sources that are seldom on", [("1", "1e6", 20, "1")], "9.5", ["0", "0.1", "3"]),
    ("sources that are seldom off", [("1000", "1", 15, "2")], "29.99", ["0", "0.01", "1"]),
    ("states with no drift", [("1", "3", 4, "1"), ("2", "7", 3, "2")], "5", ["0", "0.01", "2", "90"]),
    ("states with a tiny drift", [("1", "3", 4, "1"), ("2", "7", 3, "2")], "4.999999", ["0", "1e-7", "2"]),
    ("two classes at a load of 0.999", [("1", "3", 4, "1"), ("5", "5", 4, "1")], "3.003", ["0", "5", "1e5"]),
    ("times a million apart", [("0.001", "0.003", 5, "1"), ("1000", "4000", 4, "1")], "4.1", ["0", "0.01", "1e4"]),
    ("peaks far apart", [("1", "2", 8, "0.001"), ("1", "9", 3, "10")], "20.004", ["0", "0.001", "1", "50"]),
    ("two classes that are seldom on", [("1", "1e4", 7, "1"), ("3", "1e5", 5, "1.3")], "6.2", ["0", "0.5", "20"]),
    ("three classes", [("1", "2", 3, "1"), ("0.2", "3", 2, "2.5"), ("9", "20", 2, "0.7")], "4", ["0", "1", "150"]),
]


def solve(classes: list[Class], link: str, levels: list[str]) -> dict[str, list[float]]:
    """The columns `exact` and `loss` at `levels`."""
    rates = [(1 / mpf(off), 1 / mpf(on), count, mpf(peak)) for on, off, count, peak in classes]
    states = list(product(*(range(count + 1) for _, _, count, _ in rates)))
    size = len(states)
    generator, chances, inputs = mp.zeros(size), [], []
    for row, state in enumerate(states):
        pairs = list(zip(state, rates, strict=True))
        chances.append(prod(comb(n, k) * a**k * b ** (n - k) / (a + b) ** n for k, (a, b, n, _) in pairs))
        inputs.append(sum(k * peak for k, (_, _, _, peak) in pairs))
        for place, (k, (a, b, n, _)) in enumerate(pairs):
            for step, rate in ((1, (n - k) * a), (-1, k * b)):
                if rate:
                    generator[row, states.index((*state[:place], k + step, *state[place + 1 :]))] += rate
                    generator[row, row] -= rate
    # A state with no drift is given one that falls too slowly to matter.
    drifts = [rate - mpf(link) - mpf(10) ** -40 for rate in inputs]
    # The chances F(y) of each state with a content of at most y obey F'·D = F·Q.
    powers, vectors = mp.eig(mp.diag([1 / drift for drift in drifts]) * generator.T)
    powers, vectors = [mp.re(power) for power in powers], vectors.apply(mp.re)
    rising = [i for i in range(size) if drifts[i] > 0]
    fading = sorted(range(size), key=lambda k: powers[k])[: len(rising)]
    system = mp.matrix([[vectors[i, k] for k in fading] for i in rising])
    weights = mp.lu_solve(system, [chances[i] for i in rising])
    columns: dict[str, list[float]] = {"exact": [], "loss": []}
    for x in map(mpf, levels):
        terms = (w * sum(vectors[:, k]) * mp.exp(powers[k] * x) for w, k in zip(weights, fading, strict=True))
        columns["exact"].append(float(sum(terms)))
        # Each solution is scaled to at most 1 within the buffer.
        bottom, top = (vectors * mp.diag([mp.exp(z * (y - x * (z > 0))) for z in powers]) for y in (0, x))
        ends = mp.matrix([list((bottom if i in rising else top)[i, :]) for i in range(size)])
        below = top * mp.lu_solve(ends, [0 if i in rising else chances[i] for i in range(size)])
        lost = sum((chances[i] - below[i]) * drifts[i] for i in rising)
        columns["loss"].append(float(lost / mp.fdot(chances, inputs)))
    return columns


def link_of(classes: list[Class], link: str, levels: list[str]) -> str:
    """The link of a case."""
    keys = "&".join(f"on=exp(mean:{on})&off=exp(mean:{off})&sources={n}&peak={peak}" for on, off, n, peak in classes)
    return f"fluid-mux?{keys}&given=link&link={link}&x={','.join(levels)}"


def main() -> None:
    """Prints a line for each case."""
    for about, classes, link, levels in CASES:
        case = {"link": link_of(classes, link, levels), "source": f"markov-fluid-corners.py: {about}", "rtol": 1e-8}
        print(json.dumps(case | {"columns": solve(classes, link, levels)}))


if __name__ == "__main__":
    main()
