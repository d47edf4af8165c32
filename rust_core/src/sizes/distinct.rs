//! The different sizes in which each item of a history was ordered.

/// The entries ascend by item, and then by size.
#[derive(Default)]
pub struct Distinct {
    /// For each order, the place of its entry.
    pub of_order: Vec<i64>,
    pub items: Vec<i64>,
    pub sizes: Vec<f64>,
}

/// From each order's item and size. An item's orders stand together, and sizes are positive.
pub fn distinct(items: &[u32], sizes: &[f64]) -> Distinct {
    let mut found = Distinct { of_order: Vec::with_capacity(sizes.len()), ..Distinct::default() };
    // The bits of positive numbers sort as the numbers do.
    let mut seen: Vec<u64> = Vec::new();
    for run in items.chunk_by(|one, other| one == other) {
        let orders = sizes[found.of_order.len()..][..run.len()].iter().map(|size| size.to_bits());
        seen.clear();
        seen.extend(orders.clone());
        seen.sort_unstable();
        seen.dedup();
        let before = found.sizes.len();
        let entry = |size: u64| (before + seen.partition_point(|other| *other < size)) as i64;
        found.of_order.extend(orders.map(entry));
        found.items.extend(seen.iter().map(|_| i64::from(run[0])));
        found.sizes.extend(seen.iter().map(|size| f64::from_bits(*size)));
    }
    found
}
