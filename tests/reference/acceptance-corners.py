#!/usr/bin/env python3
"""Prints acceptance-corners.jsonl: counts just above the peak-rate limit, in 50 digits. Needs mpmath.

Bursts are geometric and silences constant. A window no longer than a silence meets at most one burst, so L has a closed
form. A slot is a second, and the peak rate is one packet a slot.
"""

import json
from collections.abc import Callable

from mpmath import exp, log, mp, mpf

mp.dps = 50

# The mean burst and the silence in slots, the link in peak rates, the target, and the delay in slots.
CASES = [
    (76941, 29699226, 8.5, 2e-186, 100),
    (3250, 1426750, 0.93, 3e-14, 60),
    (26301, 9915477, 0.93, 2e-20, 200),
    (718599, 422536212, 1.4, 5e-28, 2000),
    (58959, 19633347, 1.7, 1e-18, 800),
]


def cumulant(mean: int, silence: int, k: int, theta: mpf) -> mpf:
    """The window starts within a burst, or one starts in a later slot of it, or it is silent."""
    stay, step = 1 - mpf(1) / mean, exp(theta)
    ratio = stay * step
    # A burst that is cut at n slots has E exp(theta * work) = (shift + step) * ratio^(n - 1) - shift.
    shift = (1 - stay) * step / (ratio - 1)
    within = (shift + step) * ratio ** (k - 1) - shift
    later = (shift + step) * (ratio ** (k - 1) - 1) / (ratio - 1) - shift * (k - 1)
    return log((mean * within + later + silence - (k - 1)) / (mean + silence))


def least(function: Callable[[mpf], mpf], low: mpf, high: mpf) -> mpf:
    """The minimum of a function that has only one, by golden sections of the logarithm of its argument."""
    share = (mp.sqrt(5) - 1) / 2
    left, right = high * (low / high) ** share, low * (high / low) ** share
    at_left, at_right = function(left), function(right)
    for _ in range(55):
        if at_left < at_right:
            high, right, at_right = right, left, at_left
            left = high * (low / high) ** share
            at_left = function(left)
        else:
            low, left, at_left = left, right, at_right
            right = low * (high / low) ** share
            at_right = function(right)
    return min(at_left, at_right)


def sources(mean: int, silence: int, link: float, target: float, delay: int) -> float:
    """Mandjes and Boots (2004), equation (7)."""
    decay = -log(target)

    def supremum(time: mpf) -> mpf:
        k = int(time)
        level = mpf(link) * (delay + k)
        best = -least(
            lambda theta: (decay - theta * level) / cumulant(mean, silence, k, theta), decay / level, mpf(300)
        )
        return max(best, level / k)

    return float(least(supremum, mpf(mean), mpf(silence)))


for mean, silence, link, target, delay in CASES:
    # The search shares its work among the delays, so a shorter one goes first.
    delays = [delay // 10, delay]
    case = {
        "link": f"acceptance?on=exp(mean:{mean}s)&off=det(mean:{silence}s)&peak=8bit/s&packet=1B&link={8 * link}bit/s"
        f"&target={target}&delay={delays[0]}s,{delays[1]}s",
        "source": "computed by acceptance-corners.py",
        "rtol": 1e-8,
        "columns": {"sources": [sources(mean, silence, link, target, each) for each in delays]},
    }
    print(json.dumps(case))
