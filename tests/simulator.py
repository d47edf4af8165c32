"""A network, order by order and period by period. It shares nothing with the package."""

import math
from collections import deque


def simulate(periods, depots, warehouse):
    """Each period's cost. `periods` has each one's orders as (depot, size), in the order they came.

    A depot is a dict of L, q, S, h, p, c and K; the warehouse one of L, S and h.
    """
    net = [depot["S"] for depot in depots]
    on_the_road = [deque([0] * depot["L"]) for depot in depots]
    stock, on_order = warehouse["S"], deque([0] * warehouse["L"])
    queue, previous, costs = deque(), [], []
    for orders in periods:
        on_order.append(sum(size for _, size in previous))
        stock += on_order.popleft()
        queue.extend([i, size, size > depots[i]["q"]] for i, size in previous)
        shipped = [0] * len(depots)
        while queue and stock > 0:
            i, size, is_direct = line = queue[0]
            taken = min(size, stock)
            stock, line[1] = stock - taken, size - taken
            shipped[i] += 0 if is_direct else taken
            if not line[1]:
                queue.popleft()
        cost = warehouse["h"] * stock + sum(depots[i]["p"] * x for i, x, direct in queue if direct)
        for i, road in enumerate(on_the_road):
            road.append(shipped[i])
            net[i] += road.popleft()
        for i, size in orders:
            if size > depots[i]["q"]:
                cost += depots[i]["c"] * size + depots[i]["K"]
            else:
                net[i] -= size
        cost += sum(max(x["h"] * left, -x["p"] * left) for x, left in zip(depots, net, strict=True))
        costs.append(cost)
        previous = orders
    return costs


def lot(position, terms):
    """What a stock point with a Min, a Max, a pack and a least order asks for."""
    if position > terms["s"]:
        return 0
    return terms["pack"] * math.ceil(max(terms["S"] - position, terms["least"]) / terms["pack"])


def simulate_lots(periods, depots, warehouse, settle=60):
    """The mean cost per period, and each depot's service level, units served and units asked.

    `periods` has each one's lines as (depot, size, whether it is a key account's). Depots and the
    warehouse also have s, pack, least and A; a depot has `splits`, and the warehouse `to_order`.
    The warehouse starts with one order on its shelf, and with any `spare` units.
    """
    position = [lot(0, depot) for depot in depots]
    net, on_the_road = position.copy(), [deque([0] * depot["L"]) for depot in depots]
    stock = top_position = lot(0, warehouse) + warehouse.get("spare", 0)
    on_order, queue, previous = deque([0] * warehouse["L"]), deque(), []
    total, good, served, asked = 0, *([0] * len(depots) for _ in range(3))
    for period, lines in enumerate(periods):
        cost, orders = 0, [lot(x, depot) for x, depot in zip(position, depots, strict=True)]
        sold = [sum(x[1] for x in previous if x[0] == i) for i in range(len(depots))]
        for i, local, away in previous:
            queue.extend(
                [i, x, y] for x, y in [(local and orders[i] * local / sold[i], 0), (away, 1)] if x
            )
        top_position -= sum(orders) + sum(line[2] for line in previous)
        on_order.append(lot(top_position, warehouse))
        top_position += on_order[-1]
        cost += warehouse["A"] * (on_order[-1] > 0)
        stock += on_order.popleft()
        shipped = [0] * len(depots)
        while queue and stock > 1e-9:
            taken = min(queue[0][1], stock)
            stock, queue[0][1] = stock - taken, queue[0][1] - taken
            shipped[queue[0][0]] += 0 if queue[0][2] else taken
            if queue[0][1] < 1e-9:
                queue.popleft()
        cost += warehouse["h"] * stock + sum(depots[i]["p"] * x for i, x, direct in queue if direct)
        for i, road in enumerate(on_the_road):
            road.append(shipped[i])
            net[i] += road.popleft()
            position[i] += orders[i]
            cost += depots[i]["A"] * (orders[i] > 0)
        previous, counts = [], period >= settle
        for i, size, is_key_account in lines:
            depot, local = depots[i], size
            if size > depot["q"] and not is_key_account:
                local = depot["q"] if depot["splits"] else 0
                cost += depot["c"] * (size - local) + depot["K"]
            served[i] += counts * min(local, max(net[i], 0))
            asked[i] += counts * local
            net[i], position[i] = net[i] - local, position[i] - local
            previous.append((i, local, 0 if warehouse["to_order"] else size - local))
        for i, depot in enumerate(depots):
            cost += max(depot["h"] * net[i], -depot["p"] * net[i])
            good[i] += counts and net[i] > -1e-6
        total += counts * cost
    count = len(periods) - settle
    return total / count, [x / count for x in good], served, asked
