//! Timing contestants against each other.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// Each timing repeats its work for about this long.
const SAMPLE: Duration = Duration::from_millis(10);

/// One pass over the data. It tells whether everything was accepted.
pub type Contestant<'a> = Box<dyn Fn() -> bool + 'a>;

/// The median seconds that each contestant takes. They take turns in a random order, so that noise
/// and a warm cache fall to all alike.
pub fn race(contestants: &[Contestant<'_>], rounds: u32) -> Vec<f64> {
    let time = |contestant: &Contestant<'_>, passes: u32| {
        // Otherwise one contestant pays to bring the data into the cache for the next.
        black_box(contestant());
        let start = Instant::now();
        (0..passes)
            .for_each(|_| assert!(black_box(contestant()), "a contestant refused valid data"));
        start.elapsed().as_secs_f64() / f64::from(passes)
    };
    let passes: Vec<u32> =
        contestants.iter().map(|it| (SAMPLE.as_secs_f64() / time(it, 1)).ceil() as u32).collect();
    let mut timings = vec![Vec::new(); contestants.len()];
    let (mut order, mut random) =
        (Vec::from_iter(0..contestants.len()), fastrand::Rng::with_seed(0));
    for _ in 0..rounds {
        random.shuffle(&mut order);
        for &index in &order {
            timings[index].push(time(&contestants[index], passes[index]));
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

pub fn each<'a, T>(documents: &'a [T], accepts: impl Fn(&T) -> bool + 'a) -> Contestant<'a> {
    Box::new(move || documents.iter().all(|document| accepts(black_box(document))))
}

/// Median MB/s.
pub fn speeds(documents: &[&[u8]], contestants: &[Contestant<'_>], rounds: u32) -> Vec<f64> {
    let megabytes = documents.iter().map(|it| it.len()).sum::<usize>() as f64 / 1e6;
    race(contestants, rounds).into_iter().map(|seconds| megabytes / seconds).collect()
}

pub fn times(ratio: f64) -> String {
    format!("{ratio:.2}x")
}
