"""Times mpmath and line-solver on one problem, and gives its values at 40 digits.

usage: measure.py PROBLEM POINT...

Prints JSON for benches/lib/peers.js.
"""

import cmath
import json
import sys
import time
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version

import mpmath
from line_solver.api.lti import laplace_invert
from line_solver.api.qsys import qsys_mapg1k, qsys_phm1

Solver = Callable[[float], float]

# The buffer of the queues, in slots.
SLOTS = 100


@dataclass
class Problem:
    truth: Solver
    peers: dict[str, Solver]


def fluid() -> Problem:
    """P(B > x) in the first column of Table 1 of Choudhury and Whitt (1997)."""

    def transform(s: complex, log: Callable[[complex], complex]) -> complex:
        residual_tail = log(1 + 2 / s) / 2
        return 9 * residual_tail / (2 + 8 * s * residual_tail)

    def talbot(x: float) -> float:
        return float(mpmath.invertlaplace(lambda s: transform(s, mpmath.log), x, method="talbot"))

    def euler(x: float) -> float:
        return laplace_invert(lambda s: transform(s, cmath.log), x, "euler")

    return Problem(talbot, {"mpmath": talbot, "line-solver": euler})


def gim1(phases: int) -> Problem:
    """Pr(SLOTS) against the load, for Lipsky and Hatem's (1996) law (4) with α = 1.4 and θ = 0.5."""
    chances = [0.5**i / (2 - 0.5 ** (phases - 1)) for i in range(phases)]
    means = [2 ** (i / 1.4) for i in range(phases)]
    mean = sum(chance * each for chance, each in zip(chances, means))
    generator = [[-mean / means[i] if i == j else 0.0 for j in range(phases)] for i in range(phases)]

    def truth(load: float) -> float:
        # With t = 1 − s, the equation s = A(t / load) loses its root at s = 1.
        def excess(t: mpmath.mpf) -> mpmath.mpf:
            return sum(chance / (t + load * mean / mpmath.mpf(each)) for chance, each in zip(chances, means)) - 1

        return float((1 - mpmath.findroot(excess, (0, 1), solver="bisect")) ** SLOTS)

    return Problem(truth, {"line-solver": lambda load: qsys_phm1(chances, generator, 1 / load)["sigma"] ** SLOTS})


def mm1n() -> Problem:
    """The loss of M/M/1/SLOTS against the load."""

    def truth(load: float) -> float:
        powers = [mpmath.mpf(load) ** n for n in range(SLOTS + 1)]
        return float(powers[-1] / sum(powers))

    def solve(load: float) -> float:
        service = {"type": "gamma", "alpha": 1.0, "theta": 1.0}
        return qsys_mapg1k([[-load]], [[load]], service, SLOTS)["pK"]

    return Problem(truth, {"line-solver": solve})


PROBLEMS = {"fluid": fluid(), "gim1-2": gim1(2), "gim1-16": gim1(16), "mm1n": mm1n()}


def measure(name: str, solve: Solver, points: list[float]) -> dict[str, object]:
    """The values, and the fastest of as many passes over `points` as start within a second."""
    passes: list[float] = []
    while sum(passes) < 1:
        start = time.perf_counter()
        values = [solve(point) for point in points]
        passes.append(time.perf_counter() - start)
    return {"name": name, "version": version(name), "ms": 1000 * min(passes), "values": values}


def main() -> None:
    problem, points = PROBLEMS[sys.argv[1]], [float(point) for point in sys.argv[2:]]
    peers = [measure(name, solve, points) for name, solve in problem.peers.items()]
    with mpmath.workdps(40):
        truth = [problem.truth(point) for point in points]
    json.dump({"truth": truth, "peers": peers}, sys.stdout)


if __name__ == "__main__":
    main()
