#!/usr/bin/env python3
"""Prints buffer-chains.jsonl: the embedded Markov chains of the queues, solved state by state in 120 digits."""
import json
from decimal import Decimal, getcontext

getcontext().prec = 120


def atoms(name, parameter):
    """The law as points with mean 1, by the trapezoid rule in y = ln x."""
    if name == "det":
        return [(Decimal(1), Decimal(1))]
    a = Decimal(parameter)
    ln_density, low, high, step = {
        "erlang": (lambda y: a * (y - y.exp() + 1), -90 / a - 2, 7, Decimal("0.02")),
        "weibull": (lambda y: a * y - (a * y).exp(), -70 / a, 7 / a, Decimal("0.02") / max(a / 3, 1)),
        "lognormal": (lambda y: -((y / a) ** 2) / 2, -13 * a, a * (a + 16), min(Decimal("0.016"), a / 8)),
        "pareto": (lambda y: y - (a + 1) * (1 + y.exp()).ln(), -60, 60 / (a - 1 or 1), Decimal("0.03")),
    }[name]
    points = [(y.exp(), ln_density(y).exp()) for y in (step * i for i in range(int(low / step), int(high / step)))]
    total, moment = sum(w for _, w in points), sum(x * w for x, w in points)
    return [(x * total / moment, w / total) for x, w in points]


def counts(points, rate, size):
    """The chances of 0 to size events of a Poisson stream in one draw of the law."""
    chances = [Decimal(0)] * (size + 1)
    for x, weight in points:
        mean = rate * x
        term = weight * (-mean).exp()
        for k in range(size + 1):
            chances[k] += term
            term *= mean / (k + 1)
            if term < Decimal("1e-130") and (k > mean or mean > 3 * size):
                break
    return chances


def poisson_arrivals(points, rho, size, finite):
    """The chain at departures. Returns the chances of 0 to size packets, the last being that of size or more."""
    a = counts(points, rho, size)
    p = [Decimal(1)]
    for j in range(size - 1):
        p.append((p[j] - p[0] * a[j] - sum(p[i] * a[j - i + 1] for i in range(1, j + 1))) / a[0])
    scale = 1 / (1 + rho * sum(p)) if finite else 1 - rho
    p = [scale * value for value in p]
    return p + [1 - sum(p)]


def poisson_services(points, rho, size):
    """The chain at arrivals, from the full buffer downwards. Returns the chances of finding 0 to size packets."""
    b = counts(points, 1 / rho, size)
    p = [Decimal(0)] * size + [Decimal(1)]
    for j in range(size, 0, -1):
        p[j - 1] = (p[j] - sum(p[i] * b[min(i + 1, size) - j] for i in range(j, size + 1))) / b[0]
    total = sum(p)
    return [value / total for value in p]


CASES = [
    ("mg1", "lognormal", "1", "0.7", 1000),
    ("mg1", "lognormal", "3", "0.5", 500),
    ("mg1", "lognormal", "0.3", "0.98", 400),
    ("mg1", "weibull", "1.5", "0.97", 400),
    ("mg1", "weibull", "0.3", "0.6", 100),
    ("mg1", "erlang", "30", "0.5", 12),
    ("mg1n", "lognormal", "2", "0.9", 600),
    ("mg1n", "lognormal", "1.5", "1", 400),
    ("mg1n", "lognormal", "0.6", "1.01", 400),
    ("mg1n", "lognormal", "5", "3", 350),
    ("mg1n", "weibull", "8", "0.99", 400),
    ("mg1n", "det", "", "1.02", 400),
    ("gim1n", "lognormal", "2", "0.8", 400),
    ("gim1n", "lognormal", "1", "1.002", 500),
    ("gim1n", "weibull", "2", "0.99", 400),
    ("gim1n", "weibull", "0.5", "1.2", 60),
    ("gim1n", "erlang", "5", "0.3", 10),
    ("gim1n", "pareto", "2.5", "0.9", 80),
]

for queue, name, parameter, load, size in CASES:
    points, rho = atoms(name, parameter), Decimal(load)
    if queue == "gim1n":
        found = poisson_services(points, rho, size)
        time = [1 - rho * (1 - found[-1])] + [rho * value for value in found[:-1]]
    else:
        found = time = poisson_arrivals(points, rho, size, queue == "mg1n")
    keys = f"queue={queue}&law={name}({parameter})&rho={load}&n={size}"
    case = {"source": "buffer-chains.py", "rtol": 1e-10}
    print(json.dumps({"link": f"buffer?{keys}", **case, "columns": {"overflow": [float(found[-1])]}}))
    lengths = [0, 1, size // 2, size - 1]
    columns = {"arrivals": [float(found[k]) for k in lengths], "time_share": [float(time[k]) for k in lengths]}
    scalars = {} if queue == "mg1" else {"mean": float(sum(k * value for k, value in enumerate(time)))}
    link = f"queue-length?{keys}&k={','.join(map(str, lengths))}"
    print(json.dumps({"link": link, **case, "columns": columns, "scalars": scalars}))
