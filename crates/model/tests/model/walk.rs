//! Random orderings to test along.

use fastrand::Rng;
use seqclear_model::{BankId, Network, Number, State, System};
use seqclear_oracle::{models, random, to_json};

/// One ordering: `movers[i]` leads from `states[i]` to `states[i + 1]`.
pub(crate) struct Walk {
    /// What to call it in a failed test.
    pub(crate) name: String,
    pub(crate) system: System,
    pub(crate) states: Vec<State>,
    pub(crate) movers: Vec<BankId>,
}

impl Walk {
    pub(crate) fn banks(&self) -> Vec<BankId> {
        self.system.network().bank_ids().collect()
    }

    pub(crate) fn targets(&self, state: &State) -> Vec<Number> {
        self.system.targets(state, &self.banks()).unwrap()
    }
}

/// An ordering of up to `steps` steps under each of the six models.
pub(crate) fn walks(name: &str, network: &Network, steps: usize, rng: &mut Rng) -> [Walk; 6] {
    models().map(|(model_name, model)| {
        let system = System::new(network, model);
        let (mut states, mut movers) = (vec![system.initial_state()], Vec::new());
        for _ in 0..steps {
            let mut state = states.last().unwrap().clone();
            let Some((bank, rate)) = rng.choice(system.updatable(&state).unwrap()) else { break };
            // Swaps can multiply the length of the rates at every step.
            if rate.bits() > 400 {
                break;
            }
            system.announce(&mut state, bank, rate);
            states.push(state);
            movers.push(bank);
        }
        let name = format!("{name} under {model_name}, {movers:?} on {}", to_json(network));
        Walk { name, system, states, movers }
    })
}

/// Orderings of the small networks of every family, and of small cyclic ones.
pub(crate) fn small_walks() -> impl Iterator<Item = Walk> {
    let mut rng = Rng::with_seed(1);
    let cyclic = (0..40).flat_map(|seed| {
        let plain = random::cyclic(seed, 6);
        [random::real(&plain, seed), plain].map(|network| (format!("cyclic seed {seed}"), network))
    });
    let networks = random::networks(0..100).chain(cyclic);
    networks.flat_map(move |(name, network)| walks(&name, &network, 12, &mut rng))
}
