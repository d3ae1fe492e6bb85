//! Times several pieces of work in turns, so that they share the machine's moods, and prints ratios.

use std::time::{Duration, Instant};

/// The median seconds of each piece of work, over `rounds` turns of at least 10 ms each.
pub fn race<const N: usize>(rounds: usize, mut works: [&mut dyn FnMut(); N]) -> [f64; N] {
    let time = |work: &mut dyn FnMut(), repeats: u32| {
        let start = Instant::now();
        (0..repeats).for_each(|_| work());
        start.elapsed()
    };
    let repeats = works.each_mut().map(|work| {
        let mut repeats = 1;
        while time(work, repeats) < Duration::from_millis(10) {
            repeats *= 2;
        }
        repeats
    });
    let mut times = [(); N].map(|()| Vec::new());
    for _ in 0..rounds {
        for (index, work) in works.iter_mut().enumerate() {
            times[index].push(time(work, repeats[index]).as_secs_f64() / f64::from(repeats[index]));
        }
    }
    times.map(median)
}

pub fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    times[times.len() / 2]
}

pub fn heading() {
    println!(
        "| Work | Input | zeromesh | Baseline | Its time | Ratio |\n|---|---|---|---|---|---|"
    );
}

pub fn size_of_all(files: &[&[u8]]) -> String {
    format!(
        "{} files, {:.1} MB",
        files.len(),
        files.iter().map(|file| file.len()).sum::<usize>() as f64 / 1e6
    )
}

pub fn seconds(time: f64) -> String {
    format!("{:.1?}", Duration::from_secs_f64(time))
}

fn row(work: &str, input: &str, baseline: &str, [ours, theirs]: [f64; 2], ratio: &str) {
    println!(
        "| {work} | {input} | {} | {baseline} | {} | {ratio} |",
        seconds(ours),
        seconds(theirs)
    );
}

/// A row against a peer that does the same work.
pub fn against_peer(work: &str, input: &str, peer: &str, times: [f64; 2]) {
    row(work, input, peer, times, &format!("{:.2} x as fast", times[1] / times[0]));
}

/// A row against a floor that does less.
pub fn against_floor(work: &str, input: &str, floor: &str, times: [f64; 2]) {
    row(work, input, floor, times, &format!("{:.2} x the time", times[0] / times[1]));
}
