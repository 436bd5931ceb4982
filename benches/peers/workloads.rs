//! The networks that are searched in full.

use std::path::{Path, PathBuf};

use anyhow::Result;
use seqclear_gadgets::{Branching, Circuit};
use seqclear_model::{Bank, Model, Network, Number, Rule};

/// How stateright is given a workload.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Encoding {
    Maxsat,
    Quadratic,
    /// The rates are fractions, so it calls `seqclear-model`.
    Exact,
}

pub(crate) struct Workload {
    pub(crate) name: &'static str,
    pub(crate) network: Network,
    pub(crate) model: Model,
    pub(crate) encoding: Encoding,
    /// Its Promela twin, and the size of hash table that SPIN needs, as a power of two.
    pub(crate) twin: Option<(PathBuf, u32)>,
}

pub(crate) fn all() -> Result<Vec<Workload>> {
    let stored = |name, encoding, table| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("workloads").join(name);
        let network = seqclear_formats::read_network(&path.with_extension("json"))?;
        let twin = Some((path.with_extension("pml"), table));
        anyhow::Ok(Workload { name, network, model: Model::reversible(), encoding, twin })
    };
    let exact = |name, network, model| Workload {
        name,
        network,
        model,
        encoding: Encoding::Exact,
        twin: None,
    };
    Ok(vec![
        stored("maxsat-6x12", Encoding::Maxsat, 24)?,
        stored("maxsat-7x13", Encoding::Maxsat, 26)?,
        stored("quadratic-6", Encoding::Quadratic, 24)?,
        stored("quadratic-7", Encoding::Quadratic, 26)?,
        exact("layered", layered()?, Model::reversible()),
        exact("ring-smart", ring(7)?, Model::new(Rule::Smart)),
        exact("ring-monotone", ring(8)?, Model::monotone()),
    ])
}

/// Ten failing banks owe one, which owes another. Each subset of the ten gives those two new rates.
fn layered() -> Result<Network> {
    let mut circuit = Circuit::new("layered debts");
    let [middle, last] = ["middle", "last"].map(|name| circuit.bank(name));
    for number in 0..10 {
        let assets = Number::fraction(1, 3 + number);
        let bank = circuit.add(Bank::new(format!("first{number}")).with_assets(assets));
        circuit.debt(bank, middle, 2 << number);
    }
    circuit.debt(middle, last, 2046);
    circuit.debt(last, circuit.sink(), 2046);
    Ok(circuit.build()?)
}

/// Three banks owe each other in a ring, and have sold swaps on one bank of each branching gadget.
fn ring(gadgets: usize) -> Result<Network> {
    let mut circuit = Circuit::new("a ring of swap sellers");
    let ring = [0, 1, 2].map(|at| circuit.add(Bank::new(format!("ring{at}")).with_assets(5)));
    for at in 0..3 {
        circuit.debt(ring[at], ring[(at + 1) % 3], 10);
        circuit.debt(ring[at], circuit.sink(), 5);
    }
    for number in 0..gadgets {
        let gadget = Branching::new(&mut circuit, &format!("u{number}"), &format!("v{number}"));
        circuit.owes_on(ring[number % 3], gadget.u, 1 << number);
    }
    Ok(circuit.build()?)
}
