#!/usr/bin/env python3
"""Writes loss-chains.jsonl: the loss and the lateness of slotted Markov on-off sources, from the chain of their queue.

The state is the number of sources that are on, and the queue in units of what one source sends in a slot. The
stationary law comes from the elimination of Grassmann, Taksar and Heyman (1985), which never subtracts. It needs numpy.

    python3 loss-chains.py > loss-chains.jsonl
"""

import json
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

SOURCE = "computed: the exact chain of sources on and queue, by loss-chains.py"
# The unlimited queue is cut this many units above its limit, where it is over 1e6 times rarer.
SPARE_UNITS = 90


@dataclass(frozen=True)
class Queue:
    """Sources that send 1000 B in each on slot of 10 ms. Times are in slots, and work is in units of 1000 B."""

    sources: int
    on: int
    off: int
    capacity: int

    def keys(self, measure: str, solve: str) -> str:
        source = f"onoff(peak:800kbit/s,on:{10 * self.on}ms,off:{10 * self.off}ms)"
        sources = "" if solve == "sources" else f"&sources={self.sources}"
        link = "" if solve == "link" else f"&link={800 * self.capacity}kbit/s"
        return f"plan?measure={measure}&solve={solve}&source={source}&slot=10ms{sources}{link}"

    def moves(self, active: int) -> NDArray[np.float64]:
        """The law of the number of sources that are on in the next slot."""
        law = np.ones(1)
        for source in range(self.sources):
            chance = 1 - 1 / self.on if source < active else 1 / self.off
            law = np.convolve(law, [1 - chance, chance])
        return law

    def stationary(self, room: int) -> NDArray[np.float64]:
        """The law of the queue before a slot, by row, and of the arrivals in that slot, by column."""
        width = self.sources + 1
        size = width * (room + 1)
        chain = np.zeros((size, size))
        for state in range(size):
            queue, active = divmod(state, width)
            after = min(max(queue + active - self.capacity, 0), room)
            chain[state, width * after : width * (after + 1)] = self.moves(active)
        for last in range(size - 1, 0, -1):
            chain[:last, last] /= chain[last, :last].sum()
            chain[:last, :last] += np.outer(chain[:last, last], chain[last, :last])
        law = np.ones(size)
        for state in range(1, size):
            law[state] = law[:state] @ chain[:state, state]
        return np.asarray(law / law.sum()).reshape(room + 1, width)

    def share(self, measure: str, level: int) -> float:
        law = self.stationary(level if measure == "loss" else level + SPARE_UNITS)
        queue, arrivals = np.indices(law.shape)
        over = np.maximum(queue + arrivals - self.capacity - level, 0)
        counted = over if measure == "loss" else np.minimum(arrivals, over)
        return float((law * counted).sum() / (law * arrivals).sum())


def case(link: str, answers: list[float], rtol: float) -> None:
    columns = {"answer": [float(f"{answer:.5g}") for answer in answers]}
    print(json.dumps({"link": link, "source": SOURCE, "rtol": rtol, "columns": columns}))


def room(measure: str, queue: Queue, levels: list[int]) -> str:
    if measure == "loss":
        return "buffer=" + ",".join(f"{level}kB" for level in levels)
    return "delay=" + ",".join(f"{10 * level / queue.capacity:g}ms" for level in levels)


def shares(measure: str, queue: Queue, levels: list[int], rtol: float) -> None:
    link = f"{queue.keys(measure, 'overflow')}&{room(measure, queue, levels)}"
    case(link, [queue.share(measure, level) for level in levels], rtol)


def inverses(measure: str, queue: Queue, level: int) -> None:
    """The share of one queue, given as the target, must bring back its link, its buffer and its sources."""
    share, given = queue.share(measure, level), room(measure, queue, [level])
    case(f"{queue.keys(measure, 'link')}&{given}&target={share:.5g}", [8e5 * queue.capacity], 0.02)
    case(f"{queue.keys(measure, 'buffer')}&target={share:.5g}", [1e3 * level], 0.1)
    between = (share * replace(queue, sources=queue.sources + 1).share(measure, level)) ** 0.5
    case(f"{queue.keys(measure, 'sources')}&{given}&target={between:.3g}", [queue.sources], 0)


TEN = Queue(sources=10, on=4, off=12, capacity=5)
shares("late", TEN, [0, 2, 10, 25, 55], 0.15)
shares("late", Queue(sources=3, on=2, off=6, capacity=2), [0, 1, 8], 0.15)
inverses("late", TEN, 20)
# Rare loss at a load of 0.875.
shares("loss", Queue(sources=7, on=3, off=9, capacity=2), [50], 0.15)
# Loads of 0.94, 1, 1.07 and 2.
for count in (15, 16, 17, 32):
    shares("loss", Queue(sources=count, on=3, off=9, capacity=4), [0, 5, 40], 0.1)
inverses("loss", Queue(sources=17, on=3, off=9, capacity=4), 10)
