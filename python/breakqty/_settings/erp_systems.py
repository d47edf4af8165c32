"""How each ERP system orders, and what it calls the fields of a reordering rule."""

from enum import Enum, auto
from typing import NamedTuple


class Quantity(Enum):
    """How much a system orders."""

    UP_TO_THE_MAX = auto()
    ROUNDED_DOWN = auto()
    """Up to the Max, but rounded down to whole packs."""
    FIXED_LOT = auto()
    """One fixed quantity, or the gap up to the Min if that is larger."""


class System(NamedTuple):
    """One system's way of ordering. A field's name is empty where its rules have no such field."""

    title: str
    item: str
    location: str
    low: str
    high: str
    """The Max, or the fixed lot."""
    pack: str = ""
    minimum: str = ""
    kind: str = ""
    """The field that says how the stock is got, with the three values below."""
    bought: str = ""
    transferred: str = ""
    on_demand: str = ""
    orders_at_the_min: bool = False
    """Whether a position that equals the Min causes an order, and not only one below it."""
    quantity: Quantity = Quantity.UP_TO_THE_MAX
    decimals: int = 2
    pack_is_set: str = ""
    """Where the user sets the pack, if not on the rule."""
    needs_location: bool = False
    variant: str = ""
    source: str = ""
    """The field that names the location from which a depot is supplied."""
    whole_units: float = 0.0
    """The pack that stands for none, where an item's units are whole."""


_ODOO = System(
    "Odoo",
    "product_id",
    "location_id",
    "product_min_qty",
    "product_max_qty",
    "qty_multiple",
    whole_units=1.0,
)
_AS_A_UNIT = "as the item's purchase unit"
SYSTEMS = {
    "business-central": System(
        *("Business Central", "Item No.", "Location Code", "Reorder Point", "Maximum Inventory"),
        pack="Order Multiple",
        minimum="Minimum Order Quantity",
        kind="Reordering Policy",
        bought="Maximum Qty.",
        transferred="Maximum Qty.",
        on_demand="Lot-for-Lot",
        orders_at_the_min=True,
        decimals=5,
        variant="Variant Code",
    ),
    "odoo-17": _ODOO,
    "odoo-18": _ODOO._replace(quantity=Quantity.ROUNDED_DOWN),
    "odoo-19": _ODOO._replace(pack="", pack_is_set="as the rule's multiple, which is a packaging"),
    "erpnext": System(
        *("ERPNext", "name", "reorder_levels.warehouse"),
        low="reorder_levels.warehouse_reorder_level",
        high="reorder_levels.warehouse_reorder_qty",
        kind="reorder_levels.material_request_type",
        bought="Purchase",
        transferred="Transfer",
        orders_at_the_min=True,
        quantity=Quantity.FIXED_LOT,
        decimals=3,
        needs_location=True,
        pack_is_set=_AS_A_UNIT,
    ),
    "tryton": System(
        *("Tryton", "product", "location", "min_quantity", "target_quantity"),
        kind="type",
        bought="purchase",
        transferred="internal",
        needs_location=True,
        source="provisioning_location",
        pack_is_set=_AS_A_UNIT,
    ),
    "neutral": System(
        *("your system", "item", "location", "min", "max", "pack_size", "min_order_quantity"),
        orders_at_the_min=True,
        decimals=6,
    ),
}
NEUTRAL = SYSTEMS["neutral"]
"""At or below the Min, order up to the Max, as the plan itself does."""
