//! The columns that a batch gives, each with its name.

use breakqty_core::network::DepotPolicy;
use breakqty_core::{Comparison, CurvePoint, Policy};

/// A column's name, and how to get its value from a row's result.
pub type Output<T> = (&'static str, fn(&T) -> f64);

/// A policy's columns, for a result that holds one at this path; then any others.
macro_rules! policy_columns {
    ($result:ident => $policy:expr $(, $other:expr)* $(,)?) => {
        &[
            ("break_quantity", |$result| $policy.break_quantity),
            ("order_up_to", |$result| $policy.order_up_to),
            ("cost", |$result| $policy.cost),
            ("inventory_cost", |$result| $policy.inventory_cost),
            ("direct_cost", |$result| $policy.direct_cost),
            ("cost_without_rule", |$result| $policy.cost_without_rule),
            ("saving", |$result| $policy.saving),
            ("local_share", |$result| $policy.local_share),
            ("local_volume_share", |$result| $policy.local_volume_share),
            ("service_level", |$result| $policy.service_level),
            ("fill_rate", |$result| $policy.fill_rate),
            ("order_up_to_without_rule", |$result| $policy.order_up_to_without_rule),
            ("stock_on_hand", |$result| $policy.stock_on_hand),
            ("stock_freed", |$result| $policy.stock_freed),
            ("direct_orders", |$result| $policy.direct_orders),
            ("direct_units", |$result| $policy.direct_units),
            ("reorder_point", |$result| $policy.reorder_point),
            ("reorder_point_without_rule", |$result| $policy.reorder_point_without_rule),
            ("replenishments", |$result| $policy.replenishments),
            $($other),*
        ]
    };
}

pub const POLICY: &[Output<Policy>] = policy_columns!(policy => policy);

pub const COMPARISON: &[Output<Comparison>] = policy_columns!(
    found => found.policy,
    ("service_level_without_rule", |found| found.service_level_without_rule),
    ("fill_rate_without_rule", |found| found.fill_rate_without_rule),
);

pub const DEPOT_POLICY: &[Output<DepotPolicy>] = policy_columns!(
    found => found.depot,
    ("service_level_without_rule", |found| found.service_level_without_rule),
    ("fill_rate_without_rule", |found| found.fill_rate_without_rule),
    ("warehouse_order_up_to", |found| found.warehouse.order_up_to),
    ("warehouse_reorder_point", |found| found.warehouse.reorder_point),
    ("warehouse_reorder_point_without_rule", |found| found.without_rule.reorder_point),
    ("warehouse_cost", |found| found.warehouse.cost),
    ("warehouse_stock", |found| found.warehouse.on_hand),
    ("warehouse_service_level", |found| found.warehouse.service_level),
    ("warehouse_order_up_to_without_rule", |found| found.without_rule.order_up_to),
    ("warehouse_cost_without_rule", |found| found.without_rule.cost),
    ("warehouse_stock_without_rule", |found| found.without_rule.on_hand),
    ("warehouse_service_level_without_rule", |found| found.without_rule.service_level),
);

pub const CURVE_POINT: &[Output<CurvePoint>] = &[
    ("inventory_cost", |point| point.inventory_cost),
    ("direct_cost", |point| point.direct_cost),
    ("order_up_to", |point| point.order_up_to),
    ("local_share", |point| point.local_share),
    ("is_supplied", |point| f64::from(point.is_supplied)),
];

pub const UPPER_BOUND: &[Output<f64>] = &[("upper_bound", |bound| *bound)];

pub const LOWEST: &[Output<f64>] = &[("lowest", |lowest| *lowest)];

pub const MARGIN: &[Output<f64>] = &[("margin", |margin| *margin)];
