//! Banks of another network, handed to the library across its crates.

use std::io::{self, ErrorKind};

use seqclear::explore::{self, Goal, Options, Shock, SimulationOptions};
use seqclear::gadgets::{self, Bit, Circuit, Condition, ConditionGadget, GadgetError, StateGadget};
use seqclear::model::{BankId, Model, NetworkError, Number, ReplayError, System};
use seqclear::report::explore::Detail;
use seqclear::report::simulate::Report;
use seqclear::report::{self, Scenario};
use seqclear_explore::Playback;
use seqclear_report::replay;
use seqclear_report::simulate::OrderingFile;

fn scenario() -> Scenario {
    Scenario::new(gadgets::branching(1).unwrap(), Model::reversible())
}

fn stranger() -> BankId {
    BankId::new(1_000)
}

#[track_caller]
fn assert_refused<T>(write: impl FnOnce(&mut Vec<u8>) -> io::Result<T>) {
    let mut out = Vec::new();
    let error = write(&mut out).map(drop).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::InvalidInput);
    assert_eq!(error.to_string(), "the bank belongs to another network");
    assert!(out.is_empty());
}

#[test]
fn a_circuit_returns_the_mistake_when_it_is_built() {
    let mistakes: [fn(&mut Circuit); 4] = [
        |circuit| circuit.debt(stranger(), circuit.sink(), 1),
        |circuit| Bit::new(circuit, "bit").set_on(circuit, stranger()),
        |circuit| _ = ConditionGadget::new(circuit, "if", Condition::new().solvent(stranger())),
        |circuit| _ = StateGadget::new(circuit, "state", Condition::new().defaulted(stranger())),
    ];
    for mistake in mistakes {
        let mut circuit = Circuit::new("mistaken");
        mistake(&mut circuit);
        assert_eq!(circuit.build(), Err(GadgetError::from(NetworkError::ForeignBank)));
    }
}

#[test]
fn a_playback_refuses_the_step() {
    let Scenario { network, model, .. } = scenario();
    let played = Playback::new(&network, &model, vec![stranger()], &[], &Options::default());
    assert!(matches!(played, Err(ReplayError::ForeignBank { step: 1, .. })));
}

#[test]
fn a_report_refuses_to_watch_it() {
    let (scenario, watch) = (scenario(), [BankId::new(0), stranger()]);
    assert_refused(|out| Report::text(out, &scenario, &watch));
    assert_refused(|out| Report::json(out, &scenario, &watch));
}

#[test]
fn a_report_refuses_its_steps() {
    let (small, large) = (scenario(), gadgets::branching(3).unwrap());
    let mut report = Report::text(&mut io::sink(), &small, &[]).unwrap();
    let (file, mut refused) = (OrderingFile::new(&small.network), 0);
    explore::simulate_with(&large, &small.model, &SimulationOptions::default(), |step| {
        if !small.network.contains(step.bank) {
            assert_refused(|out| report.step(out, step));
            assert_refused(|out| file.step(out, step));
            refused += 1;
        }
        io::Result::Ok(())
    })
    .unwrap();
    assert_eq!(refused, 2);
}

#[test]
fn a_report_refuses_to_mention_its_shock() {
    let mut scenario = scenario();
    scenario.shocks.push(Shock { bank: Some(stranger()), share: Number::ONE });
    let (it, detail, options) = (&scenario, Detail::Screen, &Options::default());
    let Scenario { network, model, .. } = it;

    let found = explore::explore(network, model, options);
    assert_refused(|out| report::explore::text(out, it, &found, detail));
    assert_refused(|out| report::explore::html(out, it, &found));
    let found = explore::optimize(network, model, Goal::Most, options);
    assert_refused(|out| report::optimize::text(out, it, Goal::Most, &found, detail));
    let found = explore::outcomes(network, model, &Default::default());
    assert_refused(|out| report::outcomes::text(out, it, &found, detail));
    assert_refused(|out| report::outcomes::html(out, it, &found));
    let found = explore::sweep(network, model, &Default::default()).unwrap();
    assert_refused(|out| report::sweep::text(out, it, &found));
    assert_refused(|out| report::sweep::html(out, it, &found));
    let found = explore::strategy(network, model, BankId::new(2), options).unwrap();
    assert_refused(|out| report::strategy::text(out, it, &found, detail));
    let found = explore::equilibria::find(network, model, options);
    assert_refused(|out| report::equilibria::text(out, it, &found, detail));

    let system = System::new(network, model.clone());
    let found = explore::equilibria::check(network, model, system.initial_state().rates(), options)
        .unwrap();
    assert_refused(|out| report::equilibria::check_text(out, it, &found, detail));
    let played = Playback::new(network, model, Vec::new(), &[], options).unwrap();
    assert_refused(|out| replay::stream_text(out, it, &played, 0));
    assert_refused(|out| Report::text(out, it, &[]));
}
