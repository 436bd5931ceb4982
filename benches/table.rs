//! Figures and tables in the form of `docs/benchmarks.md`.

pub(crate) fn median(mut times: Vec<f64>) -> f64 {
    times.sort_by(f64::total_cmp);
    f64::midpoint(times[(times.len() - 1) / 2], times[times.len() / 2])
}

/// With a comma between thousands.
pub(crate) fn grouped(count: impl ToString) -> String {
    let mut digits = count.to_string();
    (1..digits.len()).rev().skip(2).step_by(3).for_each(|at| digits.insert(at, ','));
    digits
}

pub(crate) fn print_table(heading: &[&str], rows: &[Vec<String>]) {
    if !rows.is_empty() {
        println!("| {} |\n|---|{}", heading.join(" | "), "--:|".repeat(heading.len() - 1));
        rows.iter().for_each(|row| println!("| {} |", row.join(" | ")));
        println!();
    }
}
