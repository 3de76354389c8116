#!/usr/bin/env python3
"""Prints gaussian-corners.jsonl: the Gaussian bounds at extreme parameters, in 120 digits. Needs mpmath."""
import json

from mpmath import mp, mpf

mp.dps = 120


def variance(terms, n):
    total = 0
    for name, var, *args in terms:
        if name == "fgn":
            total += var * mpf(n) ** (2 * mpf(args[0]))
        else:
            u = mpf(args[0]) * (mp.expjpi(2 / mpf(args[1])) if args[1:] else 1)
            total += var * mp.re(n * (1 + u) / (1 - u) - 2 * u * (1 - u**n) / (1 - u) ** 2)
    return total


def by_thirds(z):
    """For terms that do not oscillate, z has a single minimum."""
    low, high = 1, 10**45
    while high - low > 2:
        third = (high - low) // 3
        low, high = (low, high - third) if z(low + third) < z(high - third) else (low + third, high)
    return min(range(low, high + 1), key=z)


def by_scan(z):
    best = min(range(1, 3000), key=z)
    assert best < 1500
    return best


CASES = [
    (by_thirds, [("ar", 1, 1 - 1e-6)], 3, [0, 1e-3, 1, 1e4, 1e9]),
    (by_thirds, [("ar", 1, 1 - 1e-10)], 3, [1e-6, 1, 1e8, 1e11, 1e14]),
    (by_thirds, [("ar", 1, 1 - 2**-53)], 0.1, [1e-9, 1e3, 1e15, 1e20]),
    (by_thirds, [("ar", 1e50, 0.9)], 1e-20, [1e-25, 1e-10, 1e20]),
    (by_thirds, [("ar", 1e-50, 1e-200)], 1e-25, [0, 1e-23, 1e-10]),
    (by_thirds, [("fgn", 1, 0.999999)], 2, [0, 1e-3, 1e10, 1e30]),
    (by_thirds, [("fgn", 1, 0.500001)], 0.1, [1, 1e3, 1e9]),
    (by_thirds, [("fgn", 2, 0.1)], 0.01, [0, 3, 30, 1e6]),
    (by_thirds, [("ar", 100, 0.5), ("ar", 1e-4, 1 - 1e-9), ("fgn", 1e-3, 0.9)], 0.05, [1, 1e4, 1e7, 1e12]),
    (by_scan, [("ar", 1, -1 + 1e-12), ("ar", 0.001, 0.9)], 0.01, [0, 1, 9]),
    (by_scan, [("ar", 1, 1 - 1e-9, 7), ("ar", 0.01, 0.5)], 0.02, [0, 5, 20]),
    (by_scan, [("ar", 1, 1 - 1e-9, 1e6)], 2, [1e-4, 0.01]),
    (by_scan, [("ar", 3, -0.999, 2.01), ("ar", 2, 0.999, 12.7), ("fgn", 1, 0.3)], 0.5, [10, 300, 900]),
]

for search, terms, kappa, levels in CASES:
    least = []
    for x in levels:
        def z(n):
            return (mpf(x) + mpf(kappa) * n) / mp.sqrt(variance(terms, n))
        least.append(z(search(z)))
    covariance = "&".join(f"cov={name}({','.join(map(repr, args))})" for name, *args in terms)
    print(json.dumps({
        "link": f"gaussian?{covariance}&kappa={kappa}&x={','.join(map(repr, levels))}".replace("e+", "e"),
        "source": "computed by gaussian-corners.py",
        "rtol": 1e-13,
        "columns": {
            "log10_lower": [float(mp.log10(mp.ncdf(-z))) for z in least],
            "log10_mva": [float(-z * z / 2 / mp.ln10) for z in least],
        },
    }))
