//! What the depots ask of the warehouse along a run, what it buys, and what it then owes them.
//!
//! Nobody's orders depend on any Min, only on the gaps. So one run of orders serves every Min.

use super::lines::{Line, Piece, Run};
use super::lots::Lots;

/// A place in the warehouse's queue.
struct Request {
    /// A depot, or for its direct lines that many places past the last depot.
    owner: usize,
    units: f64,
    /// All units that were asked for up to and with this request.
    end: f64,
}

/// The depots' orders in one piece of the run.
struct Ordered {
    requests: Vec<Request>,
    /// After each number of periods with lines, the requests so far and their units.
    so_far: Vec<(usize, f64)>,
    /// For each look, every depot's position.
    positions: Vec<f64>,
}

pub struct Orders<'a> {
    run: &'a Run,
    pieces: Vec<Ordered>,
    pub lots: Vec<Lots>,
    /// Each depot's, per period.
    pub replenishments: Vec<f64>,
}

/// The warehouse's purchases.
pub struct Purchases {
    pub lots: Lots,
    /// For each look, the least lowest position with which nothing would wait, and its weight.
    pub needs: Vec<(f64, f64)>,
    pub replenishments: f64,
}

/// A line's units that its depot serves, and those that the warehouse's stock does.
pub type Routed = (f64, f64);

impl<'a> Orders<'a> {
    pub fn new(run: &'a Run, lots: Vec<Lots>, route: impl Fn(&Line) -> Routed) -> Self {
        let mut replenishments = vec![0.0; lots.len()];
        let ordered = |piece| ordered(piece, &lots, &route, &mut replenishments);
        Self { run, pieces: run.pieces.iter().map(ordered).collect(), lots, replenishments }
    }

    pub fn purchases(&self, lots: Lots) -> Purchases {
        let (mut needs, mut replenishments, mut bought) = (Vec::new(), 0.0, Vec::new());
        for (piece, ordered) in self.run.pieces.iter().zip(&self.pieces) {
            let mut position = lots.start(piece.phase);
            bought.clear();
            bought.push(position);
            for (period, pair) in ordered.so_far.windows(2).enumerate() {
                position -= pair[1].1 - pair[0].1;
                let order = lots.order(position);
                position += order;
                bought.push(bought[period] + order);
                if order > 0.0 && period >= piece.warm_up {
                    replenishments += piece.per_order;
                }
            }
            let need = |x: &super::lines::Look| (ordered.so_far[x.now].1 - bought[x.due], x.weight);
            needs.extend(piece.looks.iter().map(need));
        }
        Purchases { lots, needs, replenishments }
    }

    /// Tells `visit` of each look: its stratum and weight, the depots' positions, and the units
    /// that wait for each owner, where the warehouse's lowest position is `low`.
    pub fn for_each_look(
        &self,
        purchases: &Purchases,
        low: f64,
        mut visit: impl FnMut(usize, f64, &[f64], &[f64]),
    ) {
        let (depots, mut needs) = (self.lots.len(), purchases.needs.iter());
        let (mut queued, nothing) = (vec![0.0; 2 * depots], vec![0.0; 2 * depots]);
        for (piece, ordered) in self.run.pieces.iter().zip(&self.pieces) {
            // `queued` has the whole requests from `head` up to `tail`.
            let (requests, mut head, mut tail) = (&ordered.requests, 0, 0);
            queued.fill(0.0);
            for (look, positions) in piece.looks.iter().zip(ordered.positions.chunks(depots)) {
                let missing = needs.next().expect("one for each look").0 - low;
                let (count, asked) = ordered.so_far[look.now];
                if missing <= 0.0 || count == 0 {
                    visit(piece.stratum, look.weight, positions, &nothing);
                    continue;
                }
                let shipped = asked - missing;
                requests[tail..count].iter().for_each(|x| queued[x.owner] += x.units);
                tail = count;
                while head + 1 < tail && requests[head].end <= shipped {
                    queued[requests[head].owner] -= requests[head].units;
                    head += 1;
                }
                while head > 0 && requests[head - 1].end > shipped {
                    head -= 1;
                    queued[requests[head].owner] += requests[head].units;
                }
                let (first, whole) = (&requests[head], queued[requests[head].owner]);
                queued[first.owner] -= first.units - (first.end - shipped).clamp(0.0, first.units);
                visit(piece.stratum, look.weight, positions, &queued);
                queued[first.owner] = whole;
            }
        }
    }
}

/// A depot's order takes the places of that period's local lines, in proportion to their sizes.
fn ordered(
    piece: &Piece,
    lots: &[Lots],
    route: impl Fn(&Line) -> Routed,
    replenishments: &mut [f64],
) -> Ordered {
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    let depots = lots.len();
    let start =
        |(i, own): (usize, &Lots)| own.start((piece.phase + GOLDEN_RATIO * (i + 1) as f64).fract());
    let mut position: Vec<f64> = lots.iter().enumerate().map(start).collect();
    let (mut sold, mut per_unit_sold) = (vec![0.0; depots], vec![0.0; depots]);
    let (mut requests, mut so_far, mut positions) = (Vec::new(), vec![(0, 0.0)], Vec::new());
    let (mut looks, mut routed, mut asked) = (piece.looks.iter().peekable(), Vec::new(), 0.0);
    for period in 0..piece.starts.len() {
        while looks.next_if(|look| look.now == period).is_some() {
            positions.extend_from_slice(&position);
        }
        let Some(&last) = piece.starts.get(period + 1) else { break };
        let lines = &piece.lines[piece.starts[period]..last];
        routed.clear();
        routed.extend(lines.iter().map(&route));
        lines.iter().zip(&routed).for_each(|(line, units)| sold[line.depot] += units.0);
        let mut end = asked;
        for (&Line { depot, .. }, &(local, direct)) in lines.iter().zip(&routed) {
            if sold[depot] > 0.0 {
                let order = lots[depot].order(position[depot] - sold[depot]);
                position[depot] += order - sold[depot];
                per_unit_sold[depot] = order / std::mem::take(&mut sold[depot]);
                asked += order;
                if order > 0.0 && period >= piece.warm_up {
                    replenishments[depot] += piece.per_order;
                }
            }
            asked += direct;
            for (owner, units) in [(depot, local * per_unit_sold[depot]), (depots + depot, direct)]
            {
                if units > 0.0 {
                    end += units;
                    requests.push(Request { owner, units, end });
                }
            }
        }
        so_far.push((requests.len(), asked));
    }
    Ordered { requests, so_far, positions }
}
