"""A seeded M/M/c queue with priorities, written from its definition. It knows the true waits.

Run as a script, it prints the example log: `python benchmarks/simulation.py`.
"""

import datetime as dt
import heapq
import random
from collections import deque
from itertools import count


def services(arrival, service, servers=1, classes=1, *, hours=None, size=None, seed=1):
    """Yield (start, end, server, priority, wait) in seconds. The rates are per hour."""
    rng = random.Random(seed)
    queues = [deque() for _ in range(classes)]
    busy, idle = [], list(range(1, servers + 1))
    coming, horizon = rng.expovariate(arrival / 3600), 3600 * (hours or float("inf"))
    for _ in range(size) if size else count():
        while not (idle and any(queues)):
            if busy and (busy[0][0] <= coming or coming > horizon):
                now, server = heapq.heappop(busy)
                idle.append(server)
            elif coming > horizon:
                return
            else:
                now, coming = coming, coming + rng.expovariate(arrival / 3600)
                rng.choice(queues).append(now)
        rank = next(rank for rank, queue in enumerate(queues) if queue)
        end, server = now + rng.expovariate(service / 3600), idle.pop(0)
        heapq.heappush(busy, (end, server))
        yield now, end, server, rank + 1, now - queues[rank].popleft()


def stamp(seconds, origin=dt.datetime(2024, 3, 11)):
    return (origin + dt.timedelta(seconds=seconds)).isoformat(" ", "milliseconds")


if __name__ == "__main__":
    print("date,start,end,server")
    for day, arrival in enumerate((18, 14, 12, 15, 21)):
        for start, end, server, _, _ in services(arrival, 12, 2, hours=4, seed=day):
            first, last = (stamp(round(t) + 3600 * (24 * day + 9)) for t in (start, end))
            print(first[:10], first[11:19], last[11:19], f"desk {server}", sep=",")
