//! Works out in full those gaps that a draft makes look best.
//!
//! Under a target the cost is saw-toothed, since the reorder point is whole. The draft, corrected by
//! the nearest gap that is known in full, tells where the next tooth ends.

use super::draft::Draft;
use super::grid::{Grid, Resolution};
use super::stock_point::Trial;
use crate::Error;
use crate::search::TIE;

/// The share by which a gap's likely cost may be too high.
const DRAFT_ERROR: f64 = 0.04;
/// A reorder point that seems this share of a step too low may be enough after all.
const BENEFIT_OF_THE_DOUBT: f64 = 0.02;
/// The search ends after this many gaps with no gain, or this much [`Grid::work`].
const PATIENCE: usize = 24;
const PATIENCE_IF_ROUGH: usize = 1;
const MOST_WORK: usize = 4_000_000;
/// On lumps, where neighbouring gaps cost much the same, only so many are worked out.
const LUMPED_TRIALS: usize = 2;

/// A gap that has not been worked out yet.
struct Prospect {
    gap: f64,
    drafted: Figures,
    /// By how much the draft was too low at the nearest gap that has been, and how far off that is.
    correction: Figures,
    distance: f64,
}

#[derive(Clone, Copy, Default)]
struct Figures {
    smooth_cost: f64,
    smooth_low: f64,
}

impl Figures {
    fn of(trial: &Trial) -> Self {
        Self { smooth_cost: trial.smooth_cost, smooth_low: trial.smooth_low }
    }

    /// These figures plus `share` of the difference from one to another.
    fn moved(self, share: f64, from: Self, to: Self) -> Self {
        Self {
            smooth_cost: self.smooth_cost + share * (to.smooth_cost - from.smooth_cost),
            smooth_low: self.smooth_low + share * (to.smooth_low - from.smooth_low),
        }
    }
}

/// The step in which the reorder point moves, and the cost of a step too many.
#[derive(Clone, Copy)]
struct Tooth {
    step: f64,
    cost: f64,
}

impl Prospect {
    fn new(gap: f64, drafted: Figures) -> Self {
        Self { gap, drafted, correction: Figures::default(), distance: f64::INFINITY }
    }

    fn likely_cost(&self, tooth: Option<Tooth>) -> f64 {
        let likely = self.drafted.moved(1.0, Figures::default(), self.correction);
        let rounding = tooth.map_or(0.0, |tooth| {
            let steps = likely.smooth_low.max(0.0) / tooth.step;
            tooth.cost * ((steps - BENEFIT_OF_THE_DOUBT).ceil() - steps).max(0.0)
        });
        likely.smooth_cost + rounding
    }
}

/// The best policy under the draft's break quantity, and the work that it took to find.
pub fn best_in_full(draft: &mut Draft, is_rough: bool) -> Result<(Trial, usize), Error> {
    if draft.is_final() {
        return Ok((draft.best(), 0));
    }
    draft.point.sharpen()?;
    let (lots, problem) = (draft.point.lots, draft.point.problem);
    let tooth = lots.lattice().filter(|_| !problem.goal.is_cost());
    let tooth = tooth.map(|step| Tooth { step, cost: problem.holding_cost * step });
    let mut prospects = prospects(draft);
    let mut best = Trial { cost: f64::INFINITY, ..draft.best() };
    let (mut work, mut in_vain, mut lumped) = (0, 0, 0);
    let patience = if is_rough { PATIENCE_IF_ROUGH } else { PATIENCE };
    while in_vain < patience && work < MOST_WORK && lumped < LUMPED_TRIALS {
        let costs = prospects.iter().map(|prospect| prospect.likely_cost(tooth)).enumerate();
        let likeliest = costs.min_by(|x, y| x.1.total_cmp(&y.1));
        let Some((place, _)) = likeliest.filter(|x| x.1 * (1.0 - DRAFT_ERROR) < best.cost) else {
            break;
        };
        let Prospect { gap, drafted, .. } = prospects.swap_remove(place);
        let trial = draft.point.trial(gap, Resolution::FULL)?;
        let correction = Figures::default().moved(1.0, drafted, Figures::of(&trial));
        for other in prospects.iter_mut().filter(|other| (other.gap - gap).abs() < other.distance) {
            (other.correction, other.distance) = (correction, (other.gap - gap).abs());
        }

        let grid = Grid::new(&lots, gap, Resolution::FULL);
        (work, lumped) = (work + grid.work(), lumped + usize::from(!grid.is_exact));
        in_vain += 1;
        if trial.cost < best.cost * (1.0 - TIE) {
            (best, in_vain) = (trial, 0);
        }
    }
    Ok((best, work))
}

/// The drafted gaps, and where they can be costed exactly and come near the best, those between.
fn prospects(draft: &Draft) -> Vec<Prospect> {
    let (lots, least) = (draft.point.lots, draft.cheapest().cost);
    let drafted = draft.trials.iter().map(|trial| Prospect::new(trial.gap, Figures::of(trial)));
    let mut prospects: Vec<_> = drafted.collect();
    for pair in draft.trials.windows(2) {
        let (gap, left, right) = (pair[0].gap, Figures::of(&pair[0]), Figures::of(&pair[1]));
        let is_near = left.smooth_cost.min(right.smooth_cost) * (1.0 - DRAFT_ERROR) < least;
        if is_near && Grid::new(&lots, pair[1].gap, Resolution::FULL).is_exact {
            let strides = ((pair[1].gap - gap) / lots.stride).round();
            let between =
                |x| Prospect::new(gap + x * lots.stride, left.moved(x / strides, left, right));
            prospects.extend((1..strides as u32).map(f64::from).map(between));
        }
    }
    prospects
}
