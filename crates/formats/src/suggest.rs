//! The known word that a misspelt one probably meant.

/// Longer words are no misspelling of any field or bank.
const MAX_LENGTH: usize = 1_000;
/// The cells of edit-distance tables that one suggestion may cost.
const MAX_WORK: usize = 100_000_000;

/// The message for an outside reference that stands where only a bank can.
pub fn not_a_bank(name: &str) -> String {
    format!("{name:?} is an outside reference with a given recovery, not a bank")
}

/// The nearest candidate, ignoring case and surrounding space, unless none is close.
pub(crate) fn nearest<'a>(
    word: &str,
    candidates: impl IntoIterator<Item = &'a str>,
) -> Option<&'a str> {
    if word.len() > MAX_LENGTH {
        return None;
    }
    let word = word.trim().to_lowercase();
    let length = word.chars().count();
    let mut work = 0;
    candidates
        .into_iter()
        .take_while(|candidate| {
            work += word.len() * candidate.len();
            work <= MAX_WORK
        })
        .filter_map(|candidate| {
            let folded = candidate.trim().to_lowercase();
            let distance = strsim::osa_distance(&word, &folded);
            let close = distance < length && distance <= length.div_ceil(3);
            let part =
                length.min(folded.len()) >= 3 && (folded.contains(&word) || word.contains(&folded));
            (close || part).then_some((distance, candidate))
        })
        .min_by_key(|(distance, _)| *distance)
        .map(|(_, candidate)| candidate)
}
