//! Figures that come in any size.

use seqclear_model::{Bank, BankId, Network, NetworkBuilder};

use crate::error::check_range;
use crate::{Branching, Circuit, GadgetError};

const MAX_COPIES: usize = 100_000;
const MAX_STEPS: usize = 1_000_000;

/// From 1 to 100,000 branching gadgets side by side, which have 2^`count` endstates.
pub fn branching(count: usize) -> Result<Network, GadgetError> {
    check_range("the number of gadgets", count, 1..=MAX_COPIES)?;
    let mut circuit = Circuit::new(format!("Figure 3: the branching gadget, times {count}"));
    for copy in 1..=count {
        Branching::new(&mut circuit, &format!("u{copy}"), &format!("v{copy}"));
    }
    circuit.build()
}

/// Figure 7 with 5 to 1,000,000 banks, of which either one or all but four default.
pub fn chain(banks: usize) -> Result<Network, GadgetError> {
    check_range("the number of banks", banks, 5..=NetworkBuilder::MAX_BANKS)?;
    let mut builder = NetworkBuilder::new();
    builder.name(format!("Figure 7: one default or a cascade, with {banks} banks"));
    let source = builder.bank(Bank::new("source").with_infinite_assets())?;
    let (u, v) = (builder.bank(Bank::new("u"))?, builder.bank(Bank::new("v"))?);
    let sink = builder.bank(Bank::new("sink"))?;
    builder.swap(source, u, v, 1)?;
    builder.swap(source, v, u, 1)?;
    builder.debt(u, sink, 1)?;
    let mut debtor = v;
    for link in 1..=banks - 4 {
        let creditor = builder.bank(Bank::new(format!("c{link}")))?;
        builder.debt(debtor, creditor, 1)?;
        debtor = creditor;
    }
    Ok(builder.build()?)
}

/// Figure 13 with `m`, from 1 to 100,000, banks on each side. Its longest ordering has `m`² + 2`m`
/// steps in the monotone model.
pub fn quadratic(m: usize) -> Result<Network, GadgetError> {
    check_range("the number of banks on each side", m, 1..=MAX_COPIES)?;
    let mut builder = NetworkBuilder::new();
    builder.name(format!("Figure 13: quadratically many steps, with m = {m}"));
    for at in 1..=m {
        let path = [&format!("w{at}"), "v", &format!("u{at}"), "sink"];
        let mut debtor = None;
        for name in path {
            let creditor = builder.find(name).map_or_else(|| builder.bank(Bank::new(name)), Ok)?;
            if let Some(debtor) = debtor.replace(creditor) {
                builder.debt(debtor, creditor, 1)?;
            }
        }
    }
    Ok(builder.build()?)
}

/// A network, and an ordering under which it stabilizes after exactly `steps` steps (Lemma 2), up
/// to 1,000,000.
///
/// Figure 5 can stop after any odd number of steps. An even number adds one bank, `extra`, that
/// defaults by itself.
pub fn exact_steps(steps: usize) -> Result<(Network, Vec<BankId>), GadgetError> {
    check_range("the number of steps", steps, 0..=MAX_STEPS)?;
    let mut circuit = Circuit::new(format!("Lemma 2: an ordering of length {steps}"));
    if steps == 0 {
        return Ok((circuit.build()?, Vec::new()));
    }
    let [u, v, w] = ["u", "v", "w"].map(|name| circuit.bank(name));
    circuit.debt(u, v, 1);
    circuit.debt(v, circuit.source(), 1);
    circuit.debt(w, circuit.sink(), 1);
    circuit.receives_on(u, v, 1);
    circuit.receives_on(u, w, 1);

    let mut ordering = [u, v, u, v].repeat((steps - 1) / 4);
    ordering.extend_from_slice(&if (steps - 1) % 4 < 2 { vec![w] } else { vec![u, w, u] });
    if steps.is_multiple_of(2) {
        let extra = circuit.bank("extra");
        circuit.debt(extra, circuit.sink(), 1);
        ordering.push(extra);
    }
    Ok((circuit.build()?, ordering))
}
