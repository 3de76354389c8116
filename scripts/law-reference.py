#!/usr/bin/env python3
"""Prints the values that the laws are tested against. Needs mpmath.

    scripts/law-reference.py > src/law/tests/reference.txt

A line is `law | quantity | argument | value`. Slotted laws are summed term by term, or with the Hurwitz
zeta function or the Euler-Maclaurin formula where their tails are heavy.
"""
from mpmath import (bernoulli, diffs, exp, factorial, findroot, fsum, gamma, gammainc, inf, log, mp, mpf,
                    ncdf, rf, sqrt, zeta)

mp.dps = 60


def discrete(phases):
    """The tail, its integral from x on, and the moments of a mixture of (weight, mean) exponentials."""
    total = fsum(w for w, _ in phases)
    return (lambda x: fsum(w * exp(-x / m) for w, m in phases) / total,
            lambda x: fsum(w * m * exp(-x / m) for w, m in phases) / total,
            lambda k: factorial(k) * fsum(w * m**k for w, m in phases) / total)


def upper(a, x):
    return gammainc(a, x, inf, regularized=True)


def standard(name, a=None, b=None, count=None):
    """The same three functions for any law, at a convenient scale."""
    if name == "exp":
        return discrete([(1, mpf(1))])
    if name == "erlang":
        return lambda x: upper(a, x), lambda x: a * upper(a + 1, x) - x * upper(a, x), lambda k: rf(a, k)
    if name == "h2":
        v = (a - 1) / 2
        return discrete([(b, 1 + sqrt(v * (1 - b) / b)), (1 - b, 1 - sqrt(v * b / (1 - b)))])
    if name == "tpt":
        g = b ** (-1 / a)
        if count < inf:
            return discrete([(b**i, g**i) for i in range(int(count))])

        def series(ratio, x):
            # Term by term while the exponent is above 1/2; then each power of it is a geometric series.
            n = max(0, int(log(2 * x + 1) / log(g)) + 1)
            head = fsum(ratio**i * exp(-x / g**i) for i in range(max(0, n - int(9 / log(g)) - 2), n))
            rest = fsum((-x / g**n) ** j / factorial(j) / (1 - ratio / g**j) for j in range(45))
            return (1 - b) * (head + ratio**n * rest)

        return (lambda x: series(b, x), lambda x: series(b * g, x),
                lambda k: factorial(k) * (1 - b) / (1 - b * g**k) if k < a else inf)
    if name == "pme":
        power = lambda s, x: gammainc(s, 0, x) / x**s
        return (lambda x: a * power(a, x), lambda x: a * power(a - 1, x),
                lambda k: factorial(k) * a / (a - k) if k < a else inf)
    if name == "pareto":
        return (lambda x: (1 + x) ** -a, lambda x: (1 + x) ** (1 - a) / (a - 1),
                lambda k: factorial(k) / rf(a - k, k) if k < a else inf)
    if name == "weibull":
        return lambda x: exp(-x**a), lambda x: gammainc(1 / a, x**a) / a, lambda k: gamma(1 + k / a)
    tail = lambda x: ncdf(-log(x) / a)
    return tail, lambda x: exp(a * a / 2) * ncdf(a - log(x) / a) - x * tail(x), lambda k: exp((k * a) ** 2 / 2)


def parse(text):
    name, *arguments = text.split()
    return name, [mpf(float(argument)) for argument in arguments]


def show(text, quantity, argument, value):
    print(f"{text} | {quantity} | {argument:g} | {float(value)!r}")


def continuous(text):
    name, arguments = parse(text)
    tail, integral, moment = standard(name, *arguments)
    mean = moment(1)
    for x in [1e-9, 0.3, 0.97, 1.1, 6, 70, 1e4, 1e12]:
        show(text, "ln_sf", x, log(tail(x * mean)))
        show(text, "ln_residual_sf", x, log(integral(x * mean) / mean))
    for k in [2, 3]:
        show(text, "moment", k, moment(k) / mean**k)


def slotted(text, mean):
    name, arguments = parse(text)
    tail, integral, moment = standard(name, *arguments)

    def tail_sum(k, scale):
        if name == "pareto" and arguments[0] < 10:
            return scale ** arguments[0] * zeta(arguments[0], scale + k)
        terms = [tail(k / scale)]
        while len(terms) < 150 or terms[-1] < 0.8 * terms[-2]:
            terms.append(tail((k + len(terms)) / scale))
            if terms[-1] < 1e-50 * terms[0]:
                return fsum(terms)
        end = mpf(k + len(terms) - 1)
        slopes = list(diffs(lambda x: tail(x / scale), end, 11))
        correction = fsum(bernoulli(j + 1) / factorial(j + 1) * slopes[j] for j in range(1, 12, 2))
        return fsum(terms) - terms[-1] / 2 + scale * integral(end / scale) - correction

    excess = lambda t: log(tail_sum(1, exp(t) / moment(1)) / (mpf(mean) - 1))
    low, high = log(mpf(mean) - 1), log(mean)
    for _ in range(10):
        middle = (low + high) / 2
        low, high = (middle, high) if excess(middle) < 0 else (low, middle)
    scale = exp(findroot(excess, (low, high), solver="anderson", tol=1e-70, verify=False)) / moment(1)
    label = f"{text} @ {mean!r}"
    show(label, "scaled_mean", 0, scale * moment(1))
    for k in [1, 2, 7, 150, 1e4, 1e13]:
        with mp.workdps(130):
            mass = (tail((mpf(k) - 1) / scale) if k > 1 else 1) - tail(k / scale)
        if mass > 1e-110 or k > mean:
            show(label, "ln_pmf", k, log(mass))
        show(label, "ln_residual_sf", k, log(tail_sum(mpf(k), scale) / mean))


for law in ["exp", "erlang 2", "erlang 30", "erlang 1000", "h2 4.75 0.1", "h2 1e12 1.999e-12", "h2 1.05 1e-8",
            "tpt 1.4 0.5 8", "tpt 1.01 0.01 200", "tpt 2 0.5 32", "tpt 1.4 0.5 inf", "tpt 1.0001 0.95 inf",
            "tpt 50 0.01 inf", "tpt 20 0.9 inf", "pme 1.0001", "pme 2", "pme 4", "pme 50", "pareto 1.0001",
            "pareto 2.5", "pareto 50", "weibull 0.1", "weibull 0.6", "weibull 2", "weibull 20",
            "lognormal 0.01", "lognormal 1.2", "lognormal 5"]:
    continuous(law)
for law, mean in [("exp", 1.000001), ("exp", 1e9), ("erlang 2", 10), ("erlang 1000", 2), ("h2 1.05 1e-8", 4),
                  ("h2 1000 1e-3", 1.5), ("tpt 1.4 0.5 8", 3), ("tpt 1.4 0.3 inf", 5), ("pme 2", 1.01),
                  ("pareto 1.001", 1.2), ("pareto 1.5", 5), ("pareto 3.5", 1e8), ("pareto 50", 1.0001),
                  ("weibull 0.1", 2), ("weibull 0.4", 5), ("weibull 20", 7.3), ("weibull 3", 1e4),
                  ("lognormal 0.05", 3), ("lognormal 0.01", 1e4), ("lognormal 1.2", 6), ("lognormal 5", 1.1)]:
    slotted(law, mean)
