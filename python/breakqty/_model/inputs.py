"""The table of all that a model or a plan takes, with one row for each input.

A setting's flag, its row of the Settings sheet, its column in an item master and its checks all
follow from its row. `parameters.py` says what a row can hold.
"""

from collections.abc import Mapping

from . import parameters as p
from .parameters import Choice, Day, File, Group, Numbers, Parameter, Several, Switch, Unit

# fmt: off
PERIOD = Choice("period", "How often stock is ordered", ("day", "working_day", "week", "month"),
    group=Group.PERIOD, example="week")
METHOD = Choice("method", "How to compute (exact by default)", ("exact", "normal", "quick"),
    group=Group.OPTIONAL, default="exact")

ERP_SYSTEMS = (
    "business-central", "odoo-17", "odoo-18", "odoo-19", "erpnext", "tryton", "neutral",
)

_OF_A_MODEL = (
    Parameter("order_rate", "Customer orders per period", p.NOT_NEGATIVE),
    Parameter("size_mean", "Average size of an order, in units", p.POSITIVE),
    Parameter("size_sd", "Standard deviation of the order size, in units", p.NOT_NEGATIVE),
    Parameter("break_quantity", "Largest order served locally", p.LIMIT),
    Parameter("order_up_to", "Level to which stock plus stock on order is raised", p.NOT_NEGATIVE),
    Parameter("reorder_point", "Stock plus stock on order at or below which to order", p.ANY_SIGN),
    Parameter("warehouse_reorder_point", "The warehouse's reorder point", p.ANY_SIGN),
    Parameter("warehouse_order_up_to", "The warehouse's order-up-to level", p.NOT_NEGATIVE),
)
_OF_A_PLAN = (
    PERIOD,
    Parameter("lead_time", "Periods from ordering stock to having it", p.NOT_NEGATIVE,
        group=Group.LEAD_TIME, example=2, headers=("leadtimeperiods",),
        estimate="With a period of a week, 14 days are 2."),
    Parameter("lead_time_days", "Calendar days from ordering stock to having it", p.NOT_NEGATIVE,
        group=Group.LEAD_TIME, example=10, instead_of="lead_time", unit=Unit.DAYS,
        headers=("lead time in days, lead time calendar days, planned delivery time, planned "
        "deliv time, planlieferzeit, lieferzeit tage, levertijd dagen, délai jours, plazo días, "
        "prazo dias",),
        estimate="Average the time from order to shelf over recent deliveries. From your own "
        "warehouse it is often 2 to 14."),
    Parameter("holding_cost", "Cost of one unit in stock for one period", p.POSITIVE,
        group=Group.HOLDING, example=0.05,
        estimate="Multiply the unit's cost by the yearly rate below, and divide by the periods in "
        "a year: 10 at 25% is 0.05 a week. Typically 0.3% to 0.7% of the unit's cost a week."),
    Parameter("holding_rate", "Yearly holding cost as a fraction of the unit price", p.RATE,
        group=Group.HOLDING, example=0.25, instead_of="holding_cost",
        unit=Unit.SHARE_OF_PRICE_A_YEAR, headers=("carryingrate",),
        estimate="Add up your cost of capital, storage, insurance and write-offs, as a share of "
        "the stock's value. Typically 15% to 35%. Easiest if the export or the item master has "
        "prices."),
    Parameter("unit_price", "Value of one unit, to which the rates apply", p.POSITIVE),
    Parameter("demand_forecast", "The planner's own forecast, in units per period", p.NOT_NEGATIVE,
        headers=("demand forecast per period",)),
    Parameter("shortage_cost", "Cost of one unit short for one period", p.POSITIVE,
        group=Group.GOAL, example=1, headers=("backordercost",),
        estimate="Add up penalties, expediting and lost goodwill for a unit that is one period "
        "late. Typically 10 to 50 times the holding cost; 19 times gives 95% service. If in doubt, "
        "set a target instead."),
    Parameter("service_level", "Target share of periods that end with no backorder",
        p.TARGET, group=Group.GOAL, example=0.95, instead_of="shortage_cost",
        headers=("servicegrad",),
        estimate="It counts the periods in which an item runs short, not the units. Typically 90% "
        "to 98%."),
    Parameter("fill_rate", "Target share of each item's demand served from the shelf", p.TARGET,
        group=Group.GOAL, example=0.98, instead_of="shortage_cost",
        estimate="Every item must reach it, however erratic. Typically 95% to 99%."),
    Parameter("catalogue_fill_rate",
        "Target share of all demand, by value, served from the shelf", p.TARGET,
        group=Group.GOAL, example=0.97, instead_of="shortage_cost",
        estimate="We recommend this one. It is one target for the whole business, met with the "
        "least stock: fast items get more service, and erratic ones less. Typically 95% to 99%."),
    Parameter("direct_unit_cost", "Extra cost per unit shipped direct", p.ANY_SIGN,
        group=Group.PER_UNIT, example=0.2,
        estimate="Take freight and handling per unit from the warehouse to the customer, less "
        "those by way of the depot. Often near 0, and negative if skipping the depot saves more."),
    Parameter("direct_unit_rate",
        "Extra cost of a unit shipped direct, as a fraction of its price", p.SIGNED_RATE,
        group=Group.PER_UNIT, example=0.02, instead_of="direct_unit_cost",
        unit=Unit.SHARE_OF_PRICE,
        estimate="The same as a share of the price, with any rebate for waiting. Typically 0% to "
        "5%."),
    Parameter("direct_order_cost", "Extra cost per order line shipped direct", p.NOT_NEGATIVE,
        group=Group.PER_LINE, example=10,
        estimate="Ask the warehouse what it costs to pick, pack and book one more line: typically "
        "2 to 15 euros or dollars. Add the carrier's fixed charge, unless you give that as "
        "direct_shipment_cost."),
    Parameter("direct_shipment_cost", "Extra cost per customer order with a direct line",
        p.NOT_NEGATIVE, group=Group.ORDERS, example=10, is_per_item=False,
        estimate="Take the carrier's fixed charge for one more delivery. Typically 10 euros or "
        "dollars for a parcel, and 50 to 150 for a pallet."),
    Parameter("min_local_share", "Least share of order lines that the depot must serve itself",
        p.SHARE, group=Group.OPTIONAL, default=p.MIN_LOCAL_SHARE, example=0.98),
    Parameter("current_break_quantity", "The break quantity in use today", p.LIMIT,
        group=Group.OPTIONAL, example=100, headers=("breakquantity",)),
    Parameter("fixed_break_quantity", "A break quantity of your own, to get the levels for it",
        p.LIMIT, group=Group.OPTIONAL, example=12,
        estimate="The One for all sheet has the best limit for all items. Type 'no limit' to plan "
        "without a rule."),
    Parameter("min_orders_to_stock", "Order lines in the last year that an item needs to get stock",
        p.NOT_NEGATIVE, group=Group.STOCKING, example=3,
        estimate="If blank, it is 2 for items with a service_level or a fill_rate under the "
        "adaptive forecast. A column named stocked in the item master overrules it."),
    Parameter("max_cover_days", "Most days of the depot's demand that a stock level may cover",
        p.POSITIVE, group=Group.STOCKING, example=20,
        headers=("maximum cover days, max days cover, maximum days cover, max days supply, maximum "
        "days supply",),
        estimate="For goods that spoil or go out of date. A shelf life in the item master counts "
        "as this. Stock that is still on its way is part of the level."),
    File("items", "An item master, with any of these settings as columns.", group=Group.OPTIONAL,
        on_the_sheet="An item master: a file with its folder, or for the ribbon also a sheet's "
        "name."),
    Day("start", "First day of the history to use, as 2025-01-31.", group=Group.OPTIONAL),
    Day("end", "Last day of the history to use.", group=Group.OPTIONAL),
    METHOD,
    Choice("demand", "How to forecast (adaptive by default)", ("adaptive", "steady"),
        group=Group.OPTIONAL, default="adaptive"),
    Parameter("promised_days", "Calendar days that a customer will wait for a large line",
        p.WAIT, group=Group.SUPPLIER, example=28,
        headers=("promised days, promised lead time days, customer lead time days",),
        estimate="Ask sales. A large line is then bought to order if its supplier can deliver in "
        "that time, and needs no stock. With your own warehouse, its supplier counts."),
    Switch("split_lines",
        "Serve every line up to the break quantity at once; only the rest waits or goes direct.",
        group=Group.OPTIONAL, default=False),
    Parameter("warehouse_lead_time", "Periods for the warehouse to get stock", p.NOT_NEGATIVE,
        group=Group.WAREHOUSE, example=4),
    Parameter("warehouse_lead_time_days", "Calendar days for the warehouse to get stock",
        p.NOT_NEGATIVE, group=Group.WAREHOUSE, example=18, instead_of="warehouse_lead_time",
        unit=Unit.DAYS),
    Parameter("warehouse_holding_cost", "Cost of one unit at the warehouse for one period",
        p.NOT_NEGATIVE, group=Group.WAREHOUSE, example=0.03, needs="warehouse_lead_time",
        estimate="As at the depots, and typically 60% to 100% of theirs."),
    Parameter("warehouse_holding_rate", "Yearly holding cost there, as a fraction of the price",
        p.FREE_RATE, group=Group.WAREHOUSE, example=0.2, instead_of="warehouse_holding_cost",
        unit=Unit.SHARE_OF_PRICE_A_YEAR, needs="warehouse_lead_time",
        estimate="As at the depots. Typically 12% to 30%."),
    Switch("min_max", "Plan a Min and a Max, with the item master's packs, minimums and the like.",
        group=Group.LOTS, default=False),
    Parameter("pack_size", "Stock is ordered in multiples of this many units", p.PACK,
        group=Group.LOTS, example=12, free=1.0,
        headers=("order multiple, order qty multiple, order quantity multiple, purchase multiple, "
        "multiple, multiple quantity, qty multiple, lot multiple, fixed lot multiplier, fixed lot "
        "multiple, rounding value, rounding quantity, bstrf, rundungswert, "
        "losgrößenrundungsfaktor, bestellvielfaches, bestelveelvoud, valeur arrondi, multiple "
        "commande, valor redondeo, múltiplo pedido, múltiplo compra",
        "pack qty, pack quantity, case pack, case size, case qty, case quantity, units per case, "
        "units per pack, qty per pack, standard pack, spq, verpackungseinheit, vpe, colisage, "
        "verpakkingseenheid")),
    Parameter("min_order_quantity", "Least number of units in an order for stock", p.LOT,
        group=Group.LOTS, example=48, free=1.0,
        headers=("moq, minimum order quantity, min order qty, minimum order qty, min order, "
        "minimum order, minimum lot size, min lot size, minimum purchase quantity, min purchase "
        "qty, bstmi, mindestbestellmenge, mindestlosgröße, minimale bestelhoeveelheid, minimale "
        "bestelgrootte, quantité minimale commande, quantité minimum commande, minimum commande, "
        "cantidad mínima pedido, pedido mínimo, lote mínimo",)),
    Parameter("replenishment_cost", "Cost of each line ordered for stock", p.NOT_NEGATIVE,
        group=Group.LOTS, example=5, free=0.0,
        headers=("ordering cost, ordering costs, order cost, reorder cost, setup cost, cost per "
        "order line, order line cost, fixed order cost, losfx, losfixe kosten, bestellkosten, "
        "bestelkosten, coût commande, coût passation, costo pedido, coste pedido, custo pedido",),
        estimate="Take the minutes to order, receive and put away one line, at your hourly cost. "
        "Typically 1 to 10 euros or dollars from your own warehouse, and 10 to 50 from a "
        "supplier."),
    Parameter("lead_time_sd", "Standard deviation of the lead time, in periods", p.NOT_NEGATIVE,
        group=Group.LOTS, example=0.5, free=0.0,
        estimate="Take a quarter of the range in which nearly all deliveries came. Typically 10% "
        "to 40% of the lead time."),
    Parameter("lead_time_sd_days", "Standard deviation of the lead time, in calendar days",
        p.NOT_NEGATIVE, group=Group.LOTS, example=3, instead_of="lead_time_sd", unit=Unit.DAYS),
    Parameter("warehouse_pack_size", "The warehouse buys in multiples of this many units", p.PACK,
        group=Group.WAREHOUSE_LOTS, example=24, free=1.0, needs="warehouse_lead_time",
        headers=("warehouse order multiple, warehouse case pack, warehouse pack quantity",)),
    Parameter("warehouse_min_order_quantity", "Least number of units that the warehouse can buy",
        p.LOT, group=Group.WAREHOUSE_LOTS, example=48, free=1.0, needs="warehouse_lead_time",
        headers=("warehouse moq, warehouse minimum order quantity, warehouse min order qty",)),
    Parameter("warehouse_replenishment_cost", "Cost of each line that the warehouse buys for stock",
        p.NOT_NEGATIVE, group=Group.WAREHOUSE_LOTS, example=20, free=0.0,
        needs="warehouse_lead_time", headers=("warehouse ordering cost, warehouse order cost",),
        estimate="As for the depots. Typically 10 to 50 euros or dollars."),
    Parameter("warehouse_lead_time_sd", "Standard deviation of the warehouse's lead time",
        p.NOT_NEGATIVE, group=Group.WAREHOUSE_LOTS, example=1, free=0.0,
        needs="warehouse_lead_time"),
    Parameter("warehouse_lead_time_sd_days", "That standard deviation in calendar days",
        p.NOT_NEGATIVE, group=Group.WAREHOUSE_LOTS, example=5, instead_of="warehouse_lead_time_sd",
        unit=Unit.DAYS, needs="warehouse_lead_time"),
    Switch("whole_orders",
        "Send an order direct as a whole once one line is above its break quantity.",
        group=Group.ORDERS, default=False),
    Several("keep_local", "A customer who is always served from the depot.", group=Group.ORDERS),
    Choice("erp", "The system that the Min and Max are for", ERP_SYSTEMS, group=Group.ERP),
    File("erp_rules", "Your system's own export of its reordering rules, to fill in.",
        group=Group.ERP, needs="erp",
        on_the_sheet="Your system's own export of its reordering rules, with its folder, to fill "
        "in."),
    File("previous",
        "The last plan's file. Its break quantities are kept unless a change matters.",
        group=Group.NEXT_MONTH,
        on_the_sheet="The last plan's file, with its folder, to change only what matters."),
)
# fmt: on

PLANNING = {x.name: x for group in Group for x in _OF_A_PLAN if x.group is group}
"""The settings of a plan, in the order of the Settings sheet."""
PARAMETERS = {x.name: x for x in (*_OF_A_MODEL, *_OF_A_PLAN) if isinstance(x, Parameter)}
FIGURES = tuple(name for name in PLANNING if name in PARAMETERS)
PER_ITEM = {x.name: x for x in _OF_A_PLAN if isinstance(x, Parameter) and x.is_per_item}
"""The figures that an item master may have."""
_FREE = {name: x.free for name, x in PARAMETERS.items() if x.free is not None}
FREE_TERMS = {name: x for name, x in _FREE.items() if PARAMETERS[name].group is Group.LOTS}
"""The terms of replenishing, each with the value at which it asks for nothing."""
WAREHOUSE_TERMS = {name: x for name, x in _FREE.items() if name not in FREE_TERMS}
"""The same for the warehouse's own supplier."""
ITEM_FIGURES = (
    *("order_rate", "size_mean", "size_sd", "lead_time", "holding_cost", "shortage_cost"),
    *("direct_unit_cost", "direct_order_cost"),
)
"""One item's figures, in the order that the worksheet functions take them."""


def alternatives(name: str) -> tuple[str, ...]:
    """Lists the settings, this one among them, of which no more than one may be given."""
    first = next((x.instead_of for x in _OF_A_PLAN if x.name == name), "") or name
    return first, *(x.name for x in _OF_A_PLAN if x.instead_of == first)


def figures_in(*groups: Group) -> tuple[str, ...]:
    """Names the figures of these groups."""
    return tuple(name for name in FIGURES if PARAMETERS[name].group in groups)


PROMISE, SPLIT = "promised_days", "split_lines"
ONE_TARGET, COVER, FIXED = "catalogue_fill_rate", "max_cover_days", "fixed_break_quantity"
GOALS = tuple(name for name in figures_in(Group.GOAL) if name != ONE_TARGET)
"""The goals that one item can have by itself."""


def terms_in_force(figures: Mapping[str, Numbers]) -> list[str]:
    """Names the terms of replenishing that ask for something, in any row. NaN asks for nothing."""

    def is_in_force(name: str, free: float) -> bool:
        values = figures.get(name, free)
        return p.is_any((values > 0) & (values != free))

    return [name for name, free in _FREE.items() if is_in_force(name, free)]
