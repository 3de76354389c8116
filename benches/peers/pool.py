"""Times Ciw on a log of requests at some servers with one queue.

usage: pool.py LOG SERVERS WAIT...

LOG has a heading, and then each request's time and service in seconds. Prints JSON for benches/sections/servers.js.
"""

import csv
import json
import math
import sys
import time
from importlib import import_module
from importlib.metadata import version
from itertools import pairwise
from pathlib import Path


def main() -> None:
    # Only the benchmark's own environment has Ciw, which has no types.
    ciw = import_module("ciw")
    start = time.perf_counter()
    with Path(sys.argv[1]).open() as file:
        rows = [(float(arrival), float(service)) for arrival, service in list(csv.reader(file))[1:]]
    gaps = [later - earlier for earlier, later in pairwise([0.0, *(arrival for arrival, _ in rows)])]
    read = time.perf_counter()
    # Services start in the order of arrival, so each request draws its own. The last gap keeps the log from looping.
    network = ciw.create_network(
        arrival_distributions=[ciw.dists.Sequential([*gaps, math.inf])],
        service_distributions=[ciw.dists.Sequential([service for _, service in rows])],
        number_of_servers=[int(sys.argv[2])],
    )
    simulation = ciw.Simulation(network)
    simulation.simulate_until_max_customers(len(rows))
    waits = [record.waiting_time for record in simulation.get_all_records()]
    end = time.perf_counter()
    result = {
        "version": version("ciw"),
        "ms": 1e3 * (end - read),
        "readingMs": 1e3 * (read - start),
        "mean": math.fsum(waits) / len(waits),
        "longest": max(waits),
        "longer": [sum(wait > float(limit) for wait in waits) for limit in sys.argv[3:]],
    }
    print(json.dumps(result))


if __name__ == "__main__":
    main()
