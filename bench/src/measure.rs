//! Timing contestants against each other.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Each timing repeats its work for about this long.
const SAMPLE: Duration = Duration::from_millis(5);

/// One pass over the data. It tells whether everything was accepted.
pub type Contestant<'a> = Box<dyn Fn() -> bool + 'a>;

/// The median seconds that each contestant takes. They take turns, so that a noisy moment falls on
/// all alike.
pub fn race(contestants: &[Contestant<'_>], rounds: u32) -> Vec<f64> {
    let time = |contestant: &Contestant<'_>, passes: u32| {
        let start = Instant::now();
        (0..passes).for_each(|_| assert!(black_box(contestant()), "a contestant refused valid data"));
        start.elapsed().as_secs_f64() / f64::from(passes)
    };
    let passes: Vec<u32> = contestants.iter().map(|it| (SAMPLE.as_secs_f64() / time(it, 1)).ceil() as u32).collect();
    let mut timings = vec![Vec::new(); contestants.len()];
    for _ in 0..rounds {
        for (index, contestant) in contestants.iter().enumerate() {
            timings[index].push(time(contestant, passes[index]));
        }
    }
    let median = |mut timings: Vec<f64>| {
        timings.sort_by(f64::total_cmp);
        timings[timings.len() / 2]
    };
    timings.into_iter().map(median).collect()
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
