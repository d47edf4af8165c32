//! The core on its own, against closed forms and the paper.

use breakqty_core::compound::Compound;
use breakqty_core::network::{Effort, Network};
use breakqty_core::sizes::{Sizes, Table};
use breakqty_core::{
    Exceptions, Goal, Method, Problem, Rule, Terms, evaluate, optimize, parallel, upper_bound,
};

fn paper(sizes: &Sizes) -> Problem<'_> {
    Problem {
        sizes,
        order_rate: 10.0,
        rate_variance: 0.0,
        lead_time: 2.0,
        holding_cost: 1.0,
        goal: Goal::ShortageCost(10.0),
        rule: Rule::new(-1.0, 50.0),
        exceptions: Exceptions::default(),
        min_local_share: 0.75,
        always_local: 0.0,
        terms: Terms::FREE,
        draft: false,
    }
}

#[test]
fn first_row_of_table_2() {
    let gamma = Sizes::gamma(10.0, 10.0, 0.0).unwrap();
    let normal = optimize(&paper(&gamma), Method::Normal).unwrap();
    assert_eq!(normal.break_quantity.round(), 22.0);
    assert!((normal.saving - 0.2427).abs() < 1e-4);
    assert_eq!(upper_bound(&paper(&gamma)).unwrap().round(), 26.0);
    let rounded = Sizes::gamma(10.0, 10.0, 0.2).unwrap();
    assert_eq!(optimize(&paper(&rounded), Method::Exact).unwrap().break_quantity.round(), 21.0);
}

#[test]
fn exponential_partial_moments() {
    let split = Sizes::gamma(2.0, 2.0, 0.0).unwrap().split(80.0);
    assert!((split.above[0] / (-40.0_f64).exp() - 1.0).abs() < 1e-13);
    assert!((split.above[1] / (82.0 * (-40.0_f64).exp()) - 1.0).abs() < 1e-13);
}

#[test]
fn recursion_and_transform_agree_at_any_rate() {
    for orders in [1e-6, 2.0, 740.0, 745.0, 746.0, 20_000.0] {
        for (rate_variance, steady_share) in [(0.0, 0.0), (1e-4, 0.0), (0.5, 0.0), (0.5, 0.3)] {
            let terms = [(1, 0.5), (3, 0.3), (16, 0.15), (41, 0.05)].map(|(j, f)| (j, f * orders));
            let compound =
                Compound { terms: terms.to_vec(), beyond: 0.1, rate_variance, steady_share };
            let window = 0..(8.0 * orders) as usize + 100;
            let recursion = compound.by_recursion(window.clone());
            let transform = compound.by_transform(window, 1e-14);
            let apart: f64 = recursion.iter().zip(&transform).map(|(a, b)| (a - b).abs()).sum();
            assert!(apart < 1e-9, "{orders} orders, variance {rate_variance}: {apart}");
        }
    }
}

#[test]
fn sweep_equals_enumeration() {
    let values: Vec<f64> = (1..300).map(f64::from).collect();
    let weights: Vec<f64> = values.iter().map(|y| (2.0 + (y * 0.2).sin()) / (y * y)).collect();
    let sizes = Sizes::Table(Table::observed(&values, &weights));
    for direct_unit_cost in [-1.0, 0.0, 2.0, 6.0, 12.0] {
        let problem = Problem {
            rule: Rule::new(direct_unit_cost, 50.0),
            min_local_share: 0.0,
            ..paper(&sizes)
        };
        let cost = |q| evaluate(&problem, Method::Exact, f64::from(q), None).unwrap().cost;
        let least = (0..300).map(cost).fold(f64::INFINITY, f64::min);
        assert!((optimize(&problem, Method::Exact).unwrap().cost / least - 1.0).abs() < 1e-10);
    }
}

#[test]
fn a_run_with_next_to_no_lots_gives_what_the_formulas_do() {
    let sizes = Sizes::Table(Table::observed(&[1.0, 4.0, 30.0], &[10.0, 5.0, 1.0]));
    let depots = &[Problem { rule: Rule::new(0.5, 5.0), ..paper(&sizes) }; 3];
    for to_order in [false, true] {
        let cost = |replenishment_cost| {
            let network = Network {
                depots,
                lead_time: 4.0,
                holding_cost: 0.7,
                terms: Terms { replenishment_cost, ..Terms::FREE },
                rate_variance: 0.0,
                to_order,
                effort: Effort::Thorough,
            };
            let found = network.optimize().unwrap();
            found[0].warehouse.cost + found.iter().map(|x| x.depot.cost).sum::<f64>()
        };
        assert!((cost(1e-9) / cost(0.0) - 1.0).abs() < 0.02);
    }
}

#[test]
fn a_failed_check_stops_an_endless_run() {
    assert_eq!(parallel::for_each(0..usize::MAX, 2, |_| (), |_| Err("stop")), Err("stop"));
}
