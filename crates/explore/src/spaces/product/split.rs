//! Divides the banks that still move into independent parts, and a tail that reads several.

use seqclear_model::{BankId, Part, Reads, State, System};

use crate::runs::settle_layer;
use crate::spaces::reduced::{Context, Walker, pays_as_announced};
use crate::support::{Budget, Stopped, at_risk};

pub(crate) struct Split {
    /// Steps that lose no endstate and no infinite ordering, and the state that they lead to.
    pub(super) prefix: Vec<BankId>,
    pub(super) state: State,
    /// Each with the tail that reads it alone. Smallest first.
    pub(crate) parts: Vec<Part>,
    /// The rest of the tail, in layers.
    pub(super) shared: Vec<Vec<BankId>>,
}

/// Which parts of the core a bank's target depends on.
#[derive(Clone, Copy, PartialEq)]
enum Dependence {
    None,
    One(BankId),
    Many,
}

impl Split {
    pub(crate) fn new(system: &System, budget: &Budget) -> Result<Self, Stopped> {
        let initial = system.initial_state();
        if !budget.tuning.graph.has_parts || !pays_as_announced(system) {
            let parts = vec![system.part(&initial, initial.rates(), &at_risk(system))];
            return Ok(Self { prefix: Vec::new(), state: initial, parts, shared: Vec::new() });
        }
        let context = Context::new(system, &initial, budget)?;
        let mut further: Option<(Vec<BankId>, State, Context)> = None;
        for _ in 0..budget.tuning.graph.split_lookahead {
            let (prefix, state, context) = match &further {
                Some((prefix, state, context)) => (&prefix[..], state, context),
                None => (&[][..], &initial, &context),
            };
            if context.parts() != 1 {
                break;
            }
            let mut walker = Walker::new(system, context, state, budget);
            let mut now = walker.start()?;
            let [only] = walker.choices(&mut now)?[..] else { break };
            walker.walk(&mut now, only)?;
            now.state.rates().iter().try_for_each(|rate| budget.admit(rate))?;
            let context = Context::new(system, &now.state, budget)?;
            further = Some(([prefix, &now.steps].concat(), now.state, context));
        }
        match further.filter(|(.., context)| context.parts() > 1) {
            Some((prefix, state, context)) => {
                budget.monitor.note("split after forced steps");
                Self::at(system, prefix, state, &context, budget)
            }
            None => Self::at(system, Vec::new(), initial, &context, budget),
        }
    }

    fn at(
        system: &System,
        mut prefix: Vec<BankId>,
        mut state: State,
        context: &Context,
        budget: &Budget,
    ) -> Result<Self, Stopped> {
        let mut scopes = vec![Dependence::None; state.rates().len()];
        let mut members = vec![Vec::new(); scopes.len()];
        for &bank in context.core.iter().chain(context.tail.iter().flatten()) {
            let scope = context.role(bank).part.map_or(scopes[bank.index()], Dependence::One);
            scopes[bank.index()] = scope;
            if let Dependence::One(part) = scope {
                members[part.index()].push(bank);
            }
            for reader in context.readers(bank).iter().filter(|_| scope != Dependence::None) {
                let known = &mut scopes[reader.index()];
                *known = if [Dependence::None, scope].contains(known) {
                    scope
                } else {
                    Dependence::Many
                };
            }
        }
        let layers = |scope| {
            let within = |bank: &BankId| scopes[bank.index()] == scope;
            let layer = |layer: &Vec<BankId>| layer.iter().copied().filter(within).collect();
            context.tail.iter().map(layer).filter(|layer: &Vec<_>| !layer.is_empty()).collect()
        };
        let (unmoved, shared): (Vec<_>, _) = (layers(Dependence::None), layers(Dependence::Many));
        settle(system, &mut state, &unmoved, &mut prefix, budget)?;
        members.retain(|banks| !banks.is_empty());
        members.sort_by_key(Vec::len);
        // Under the smart rule a debtor in another part pays its target, announced or not. That
        // target is constant, or the creditor would read its inputs and the two parts would be one.
        let mut outside = state.rates().to_vec();
        if system.model().properties().reads == Reads::Nothing {
            for (bank, target) in context.core.iter().zip(system.targets(&state, &context.core)?) {
                outside[bank.index()] = target;
            }
        }
        let parts = members.iter().map(|banks| system.part(&state, &outside, banks)).collect();
        Ok(Self { prefix, state, parts, shared })
    }
}

/// Lets the banks of each layer in turn announce their targets.
pub(super) fn settle(
    system: &System,
    state: &mut State,
    layers: &[Vec<BankId>],
    steps: &mut Vec<BankId>,
    budget: &Budget,
) -> Result<(), Stopped> {
    layers
        .iter()
        .try_for_each(|layer| budget.admit_bits(settle_layer(system, state, layer, steps)?))
}
