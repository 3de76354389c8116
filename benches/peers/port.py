"""Times ns.py's port, which serves first come first served, on the first packets of a capture.

usage: port.py CAPTURE LINK_BITS_PER_SECOND BUFFER_BYTES COUNT

CAPTURE is one of benches/lib/capture.js. Prints JSON for benches/sections/replay.js.
"""

import json
import struct
import sys
import time
from collections.abc import Iterator
from importlib import import_module
from importlib.metadata import version
from pathlib import Path

HEADER = 24
RECORD = struct.Struct("<4I20x")


class Sink:
    """Keeps each packet that leaves the port."""

    def __init__(self) -> None:
        self.delivered: list[object] = []

    def put(self, packet: object) -> None:
        self.delivered.append(packet)


def read(path: Path, count: int) -> list[tuple[float, int]]:
    """Each packet's time in seconds from the first, and its size."""
    with path.open("rb") as file:
        records = list(RECORD.iter_unpack(file.read(HEADER + count * RECORD.size)[HEADER:]))
    first = records[0][0]
    return [(seconds - first + micros / 1e6, size) for seconds, micros, _, size in records]


def main() -> None:
    packets = read(Path(sys.argv[1]), int(sys.argv[4]))
    # Only the benchmark's own environment has these two, and ns.py has no types.
    env = import_module("simpy").Environment()
    new_packet = import_module("ns.packet.packet").Packet
    port = import_module("ns.port.port").Port(env, float(sys.argv[2]), qlimit=int(sys.argv[3]), limit_bytes=True)
    port.out = Sink()

    def send() -> Iterator[object]:
        for number, (arrival, size) in enumerate(packets):
            yield env.timeout(max(arrival - env.now, 0))
            port.put(new_packet(arrival, size, number))

    env.process(send())
    start = time.perf_counter()
    env.run()
    ms = 1e3 * (time.perf_counter() - start)
    print(json.dumps({"ms": ms, "dropped": port.packets_dropped, "version": version("ns.py")}))


if __name__ == "__main__":
    main()
