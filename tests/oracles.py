"""Independent answers to test against: plain numpy and scipy, with nothing from the core."""

import breakqty as bq
import numpy as np
from scipy import special

BASE = {
    "order_rate": 10,
    "lead_time": 2,
    "holding_cost": 1,
    "shortage_cost": 10,
    "direct_unit_cost": 1,
    "direct_order_cost": 50,
}


def model(order_size=None, **changes):
    """The paper's usual item, with changes. A target replaces the shortage cost."""
    settings = BASE | changes
    if "service_level" in changes or "fill_rate" in changes:
        del settings["shortage_cost"]
    return bq.Model(order_size=bq.Gamma(10, 10) if order_size is None else order_size, **settings)


def fft_distribution(masses, orders, cells, rate_variance=0.0):
    """The compound law on 0..cells-1; `masses[j]` is the chance that an order is local, size j."""
    exponent = orders * (np.fft.rfft(masses, cells) - np.sum(masses))
    if rate_variance:
        return np.fft.irfft((1 - rate_variance * exponent) ** (-1 / rate_variance), cells)
    return np.fft.irfft(np.exp(exponent), cells)


def fft_policy(sizes, weights, q, s, cells=2**14, rate_variance=0.0):
    """Cost, level, service level and fill rate for whole sizes, under the settings `s`."""
    sizes, share = np.asarray(sizes), np.asarray(weights) / np.sum(weights)
    masses = np.bincount(sizes[sizes <= q], share[sizes <= q], minlength=1)
    rate, lead, x = s["order_rate"], s["lead_time"], np.arange(cells)
    after = fft_distribution(masses, rate * (lead + 1), cells, rate_variance)
    before = fft_distribution(masses, rate * lead, cells, rate_variance)
    h, p = s["holding_cost"], s.get("shortage_cost", 0)
    backlog, earlier = (np.cumsum(np.cumsum(d[::-1]))[::-1][1:] for d in (after, before))
    demand = rate * masses @ np.arange(masses.size)
    fill = 1 - (backlog - earlier) / demand if demand else np.ones(cells - 1)
    if "fill_rate" in s:
        level = int(np.argmax(fill >= s["fill_rate"]))
    else:
        level = int(np.argmax(after.cumsum() >= s.get("service_level", p / (p + h))))
    direct = (
        rate
        * share[sizes > q]
        @ (s["direct_unit_cost"] * sizes[sizes > q] + s["direct_order_cost"])
    )
    cost = after @ (h * np.maximum(level - x, 0) + p * np.maximum(x - level, 0)) + direct
    return cost, level, after[: level + 1].sum(), fill[level]


def gamma_normal_cost(q, mean, sd, s):
    """Equation (7) for Gamma sizes."""
    a, scale = (mean / sd) ** 2, sd**2 / mean
    h, p, rate = s["holding_cost"], s["shortage_cost"], s["order_rate"]
    z = special.ndtri(p / (p + h))
    c1 = np.sqrt(rate * (s["lead_time"] + 1)) * (p + h) * np.exp(-z * z / 2) / np.sqrt(2 * np.pi)
    return (
        c1 * np.sqrt((mean**2 + sd**2) * special.gammainc(a + 2, q / scale))
        + rate * s["direct_unit_cost"] * mean * special.gammaincc(a + 1, q / scale)
        + rate * s["direct_order_cost"] * special.gammaincc(a, q / scale)
    )


def simulate(draw, q, level, s, periods=400_000, seed=1):
    """Cost, service level and fill rate of the stock point itself, over many periods."""
    rng = np.random.default_rng(seed)
    period = np.repeat(np.arange(periods), rng.poisson(s["order_rate"], periods))
    sizes = draw(rng, period.size)
    demand = np.bincount(period, sizes * (sizes <= q), periods)
    # Each period orders what the one before it sold, and that arrives after the lead time.
    arrivals = np.r_[np.zeros(s["lead_time"] + 1), demand][:periods]
    net = level + np.cumsum(arrivals - demand)
    served = np.minimum(demand, np.maximum(net + demand, 0))
    direct = np.sum(s["direct_unit_cost"] * sizes[sizes > q] + s["direct_order_cost"]) / periods
    stock = s["holding_cost"] * np.maximum(net, 0) + s.get("shortage_cost", 0) * np.maximum(-net, 0)
    return stock.mean() + direct, np.mean(net > -1e-6), served.sum() / demand.sum()
