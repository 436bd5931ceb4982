//! The four answers within the bank's own part. Each search may spare the next.

use seqclear_model::BankId;

use super::inquiry::Inquiry;
use super::questions::{Extremes, Game};
use super::{Guarantee, Outcome, Prospect, Strategy};
use crate::answer::{Options, Reduce, Timing, Verdict};

/// For any, early, late and adaptive timing, each of the time that is then left.
const TIMING_SHARES: [f64; 4] = [0.5, 0.4, 0.6, 0.9];

/// `plays` is false where the game's value is not needed.
pub(super) fn timings(inquiry: &Inquiry, options: &Options, plays: bool) -> Strategy {
    let shortcuts = options.reduce != Reduce::Off;
    let unread = shortcuts && !inquiry.is_read();
    let search =
        |timing, known, share| inquiry.prospect(timing, Extremes::new(known, false), share);
    let sample = |timing| if unread { Prospect::default() } else { inquiry.sample(timing) };
    let (early, late) = (sample(Timing::Early), sample(Timing::Late));
    let any =
        search(Timing::Any, inquiry.sample(Timing::Any), TIMING_SHARES[if unread { 3 } else { 0 }]);

    let settled = unread || shortcuts && is_foregone(&any);
    let [early, late] =
        [(Timing::Early, early, TIMING_SHARES[1]), (Timing::Late, late, TIMING_SHARES[2])].map(
            |(timing, mut known, share)| {
                if settled {
                    return retimed(inquiry, &any, timing, options);
                }
                if shortcuts {
                    narrow(&mut known, &any);
                }
                search(timing, known, share)
            },
        );
    let mut found = Strategy::new(inquiry.stage().bank, [any, early, late], Guarantee::default());
    share_evidence(&mut found);

    if settled {
        found.guaranteed = simple(&found);
        let known = found.any.may_never_end == Some(true) || found.guaranteed.outcome.is_some();
        found.guaranteed.stop_reason = found.any.stop_reason.filter(|_| !known);
    } else if plays {
        let mut game = Game::new(simple(&found), &found.any);
        let stop_reason = inquiry.ask(Timing::Adaptive, &mut game, TIMING_SHARES[3]);
        found.guaranteed = Guarantee { stop_reason, ..game.secured };
    }
    let Guarantee { outcome, stop_reason, .. } = &mut found.guaranteed;
    outcome.iter_mut().for_each(|outcome| outcome.proven = stop_reason.is_none());
    found
}

/// Whether no ordering ends, or all do, with one outcome.
fn is_foregone(any: &Prospect) -> bool {
    match (any.stabilizes(), &any.best, &any.worst) {
        (Verdict::Always, Some(best), Some(worst)) => {
            any.is_proven() && best.compare(worst).is_eq()
        }
        (verdict, ..) => verdict == Verdict::Never,
    }
}

/// The same prospect with witnesses for another timing, where the timing changes no outcome.
fn retimed(inquiry: &Inquiry, any: &Prospect, timing: Timing, options: &Options) -> Prospect {
    let stage = inquiry.stage();
    let retime = |ordering: &[BankId]| {
        // The second pass is for the banks that read this one, if it goes late.
        let others = || ordering.iter().copied().filter(|&bank| bank != stage.bank);
        let lead = || others().chain([stage.bank]).chain(others());
        stage.witness(timing, lead, options.max_ordering)
    };
    let mut found = any.clone();
    super::rewrite(found.outcomes(), retime);
    found
}

/// What all orderings say about some of them.
fn narrow(some: &mut Prospect, any: &Prospect) {
    some.bound([&any.best, &any.worst].map(|known| known.as_ref().filter(|one| one.proven)));
    some.may_never_end = some.may_never_end.or(any.may_never_end.filter(|&endless| !endless));
}

/// An early or late ordering is an ordering too, which helps where a search was stopped.
fn share_evidence(found: &mut Strategy) {
    let Strategy { any, early, late, .. } = found;
    for some in [early, late] {
        narrow(some, any);
        if some.is_proven() {
            some.stop_reason = None;
        }
        some.outcomes().for_each(|outcome| any.see(outcome));
        any.may_never_end = any.may_never_end.or(some.may_never_end.filter(|&endless| endless));
    }
    if any.is_proven() {
        any.stop_reason = None;
    }
}

/// The most that a fixed timing is proven to secure. A tie goes to any timing at all, and then to
/// the better chances.
fn simple(found: &Strategy) -> Guarantee {
    let mut secured: Option<(Timing, &Outcome, &Outcome)> = None;
    for (timing, prospect) in
        [(Timing::Any, &found.any), (Timing::Early, &found.early), (Timing::Late, &found.late)]
    {
        if let (Some(worst), Some(best)) = (&prospect.worst, &prospect.best)
            && worst.proven
            && prospect.may_never_end == Some(false)
            && secured.is_none_or(|(_, floor, chance)| {
                worst.compare(floor).then(best.compare(chance)).is_gt()
            })
        {
            secured = Some((timing, worst, best));
        }
    }
    secured.map_or_else(Guarantee::default, |(timing, worst, _)| Guarantee {
        outcome: Some(worst.clone()),
        timing,
        stop_reason: None,
    })
}
