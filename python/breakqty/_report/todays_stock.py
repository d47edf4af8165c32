"""Today's stock against the plan's, in words and figures."""

from .._errors import listed
from .._planning.job import Job
from .._planning.todays_stock import StockToday
from .._reading.names import ROLES
from .words import amount


def lines(stock: StockToday) -> list[tuple[str, float]]:
    """Gives the steps from today's stock to the plan's."""
    what = "Value" if stock.is_by_value else "Units"
    return [
        (f"{what} of the stock today", stock.today),
        ("To run down, where there is too much", -stock.excess),
        ("To buy, where there is too little", stock.to_buy),
        (f"{what} of the plan's average stock", stock.planned),
    ]


def sentences(stock: StockToday) -> list[str]:
    """Says how soon the excess would go, and what is left out."""
    texts = ["The plan's stock is for the coming weeks, so a season moves it."]
    if stock.excess:
        texts.append(
            f"A year's demand would use up {amount(stock.sold_in_a_year)} of the "
            f"{amount(stock.excess)} to run down."
        )
    if stock.without_orders:
        texts.append(
            f"Items without any order in the export hold {amount(stock.without_orders)} of it."
        )
    if stock.to_buy:
        texts.append("What you have on order is not counted, so there may be less to buy.")
    if stock.unknown_items:
        texts.append(
            f"Items with no figure for their stock are left out ({stock.unknown_items:,}); the "
            f"plan holds a further {amount(stock.planned_for_unknown)} of those."
        )
    if stock.unpriced_items:
        texts.append(f"Items with stock and no price are left out ({stock.unpriced_items:,}).")
    if stock.other_locations:
        texts.append(
            f"Stock at {listed(stock.other_locations)} is left out, as no order is from there."
        )
    return texts


def valuation(job: Job) -> str:
    """Says whether stock is valued at cost or at selling price; empty without any prices."""
    sources, priced = [], job.prices > 0
    from_master = job.settings.own_prices > 0
    if job.master and from_master.any():
        kind = _kind(job.master.price_header, is_paid=not job.master.is_at_selling_price)
        sources.append(f"{kind} in the item master")
    if (priced & ~from_master).any():
        sources.append(f"{_kind(job.book.account.headers.get('price', ''))} in the orders")
    if not sources:
        return ""
    text = f"Stock is valued at {', or else at '.join(sources)}."
    if sources[0].startswith("selling"):
        text += " That is more than it cost you. To correct it, add Unit Cost to the item master."
    return text


def _kind(header: str, *, is_paid: bool = False) -> str:
    if header == "unit_price":
        return "the cost or price that you gave as unit_price"
    is_cost = is_paid or ROLES["cost"].rank(header) is not None
    return f"{'cost' if is_cost else 'selling price'}, from {header!r}"
