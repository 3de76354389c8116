"""Writes fluid-laws.jsonl: on times that are no mixtures of exponentials, by two methods of their own.

Run it with numpy, scipy and mpmath installed:  python3 fluid-laws.py > fluid-laws.jsonl
The on time has mean 1 and both rates are 1, so the off time has mean 1 / load.
"""
import json

import mpmath as mp
import numpy as np
from scipy import linalg, special, stats

mp.mp.dps = 30


def emit(on, off, load, levels, conditional, source, rtol, **scalars):
    name, _, argument = off.rstrip(")").partition("(")
    off = f"{name}({argument + ',' if argument else ''}mean:{1 / load!r})"
    link = f"fluid?on={on}&off={off}&up=1&down=1&x={','.join(map(str, levels))}"
    exact = [float(2 * load / (1 + load) * value) for value in conditional]
    print(json.dumps(dict(link=link, source=source, rtol=rtol, columns=dict(exact=exact), scalars=scalars)))


def parse(law):
    name, _, argument = law.rstrip(")").partition("(")
    return name, float(argument.partition(":")[2] or 0)


def transform(law, mean):
    """E exp(-zY) for Re z > 0."""
    name, a = parse(law)
    if name == "det":
        return lambda z: mp.exp(-z * mean)
    if name == "pareto":
        return lambda z: a * mp.exp(z * mean * (a - 1)) * mp.expint(a + 1, z * mean * (a - 1))
    if name == "lognormal":
        time = lambda u: mean * mp.exp(a * u - a * a / 2)
        return lambda z: mp.quad(lambda u: mp.npdf(u) * mp.exp(-z * time(u)), mp.linspace(-12, 12, 25))
    scale = mean / mp.gamma(1 + 1 / a)
    return lambda z: mp.quad(lambda u: mp.exp(u - mp.exp(u) - z * scale * mp.exp(u / a)), [-70, *range(-12, 6)])


def by_roots(k, off, load, levels):
    """For Erlang on times the tail is a sum over the k roots of (1 - z/k)^k = E exp(-zY)."""
    off_transform = transform(off, 1 / mp.mpf(load))
    roots = []
    for j in range(k):
        step = lambda z: k * (1 - mp.expjpi(mp.mpf(2 * j) / k) * off_transform(z) ** (mp.mpf(1) / k))
        z = mp.mpf(k)
        for _ in range(4):
            z = step(z)
        roots.append(mp.findroot(lambda z: step(z) - z, (z, step(z) + 1e-3), tol=1e-40))
    # E exp(-s(W + S)) = ((1 + s/k)^k - 1) / s times the product of z / (z + s).
    weight = lambda z: (1 - (1 - z / k) ** k) / z * mp.fprod(w / (w - z) for w in roots if w != z)
    tail = [sum(weight(z) * mp.exp(-z * y) for z in roots).real for y in levels]
    source = "computed: the roots for an Erlang on time, 30 digits"
    emit(f"erlang(k:{k})", off, load, levels, tail, source, 2e-7, decay=float(roots[0].real))


def stop_loss(law, mean, x):
    """E max(T - x, 0) for x >= 0."""
    name, a = parse(law)
    if name == "det":
        return np.maximum(mean - x, 0)
    if name == "erlang":
        return mean * special.gammaincc(a + 1, a * x / mean) - x * special.gammaincc(a, a * x / mean)
    if name == "pareto":
        return mean * (1 + x / (mean * (a - 1))) ** (1 - a)
    if name == "weibull":
        return mean * special.gammaincc(1 / a, (x * special.gamma(1 + 1 / a) / mean) ** a)
    z = (np.log(np.maximum(x, 1e-300) / mean) + a * a / 2) / a
    return mean * stats.norm.sf(z - a) - x * stats.norm.sf(z)


def on_lattice(on, off, load, levels, end, h):
    """Both laws are spread to the nearest multiples of h, keeping their means, and Lindley's equation is solved."""
    n = round(end / h)
    grid = h * np.arange(2 * n + 2)
    on_tail, off_tail = (-np.diff(stop_loss(*law, grid)) / h for law in [(on, 1), (off, 1 / load)])
    on_mass, off_mass = (-np.diff(tail, prepend=1) for tail in (on_tail, off_tail))
    step = np.convolve(on_mass, off_mass[::-1])
    beyond = np.convolve(on_tail, off_mass[::-1])[2 * n :][:n]
    column, row = -step[2 * n :][:n], -step[2 * n :: -1][:n]
    column[0] = row[0] = 1 - step[2 * n]
    mass = -np.diff(linalg.solve_toeplitz((column, row), beyond), prepend=1)
    excess = lambda x: np.where(x > 0, stop_loss(on, 1, np.maximum(x, 0)), 1)
    return np.array([mass @ excess(y - grid[:n]) + 1 - mass.sum() for y in levels])


def by_lattice(on, off, load, levels, end, h):
    coarse, middle, fine = (on_lattice(on, off, load, levels, end, h / m) for m in (1, 2, 4))
    first, second = (4 * middle - coarse) / 3, (4 * fine - middle) / 3
    assert np.abs(first / second - 1).max() < 5e-6, (on, off, first / second - 1)
    source = "computed: Lindley's equation on three lattices, extrapolated"
    emit(on, off, load, levels, (16 * second - first) / 15, source, 2e-7)


by_roots(2, "det()", 0.8, [0.1, 1, 5, 30, 100, 400])
by_roots(3, "pareto(alpha:1.5)", 0.9, [0.1, 1, 30, 1000, 30000])
by_roots(2, "lognormal(sigma:2)", 0.5, [0.1, 1, 10, 100, 1000])
by_roots(3, "weibull(shape:0.3)", 0.3, [0.1, 1, 10, 100, 500])
by_roots(2, "weibull(shape:3)", 0.1, [0.1, 1, 5, 20])
by_roots(2, "det()", 0.999, [1, 100, 10000, 50000])
by_lattice("det()", "erlang(k:3)", 0.8, [0.5, 1, 1.5, 2, 4], 24, 1 / 80)
by_lattice("det()", "weibull(shape:2)", 0.7, [0.5, 1, 1.5, 2, 4], 20, 1 / 80)
by_lattice("det()", "lognormal(sigma:0.8)", 0.6, [0.5, 1, 1.5, 2, 4], 20, 1 / 80)
by_lattice("det()", "pareto(alpha:2.5)", 0.4, [0.5, 1, 1.5, 2, 4], 24, 1 / 80)
by_lattice("weibull(shape:3)", "det()", 0.8, [0.5, 1, 2, 3], 10, 1 / 200)
by_lattice("weibull(shape:2)", "lognormal(sigma:0.5)", 0.8, [0.5, 1, 3, 6], 30, 1 / 60)
by_lattice("lognormal(sigma:0.3)", "det()", 0.8, [0.5, 1, 2, 3], 16, 1 / 160)
by_lattice("lognormal(sigma:0.1)", "weibull(shape:8)", 0.8, [0.5, 1, 1.25, 1.5], 4, 1 / 600)
by_lattice("erlang(k:200)", "erlang(k:2)", 0.5, [0.5, 1, 1.5, 2, 3], 10, 1 / 300)
