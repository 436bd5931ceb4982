//! The distributed search, with threads and channels standing in for processes.

use std::sync::mpsc::{Receiver, Sender, channel};

use seqclear_explore::{
    ClusterFault, Exploration, Options, Peers, Reduce, Search, StopReason, Verdict, explore,
    follow, lead,
};
use seqclear_model::{Model, Network};
use seqclear_oracle::random::union;
use seqclear_oracle::{Cap, Compared, Oracle, cases, models, networks};

use crate::agree::{Truth, assert_agrees, assert_replays};
use crate::reductions::small;
use crate::support::{SEARCHES, branching, options};

struct Channels {
    index: usize,
    to: Vec<Sender<Vec<u8>>>,
    from: Vec<Receiver<Vec<u8>>>,
    /// How many more exchanges it lives for.
    life: usize,
}

impl Peers for Channels {
    fn count(&self) -> usize {
        self.to.len()
    }

    fn index(&self) -> usize {
        self.index
    }

    fn exchange(&mut self, outgoing: Vec<Vec<u8>>) -> Result<Vec<Vec<u8>>, ClusterFault> {
        let lost = || ClusterFault::Lost("a process is gone".to_owned());
        self.life = self.life.checked_sub(1).ok_or_else(lost)?;
        self.to.iter().zip(outgoing).for_each(|(to, message)| _ = to.send(message));
        self.from.iter().map(|from| from.recv().map_err(|_| lost())).collect()
    }
}

fn connect(count: usize) -> Vec<Channels> {
    let peer = |index| Channels { index, to: Vec::new(), from: Vec::new(), life: usize::MAX };
    let mut all: Vec<Channels> = (0..count).map(peer).collect();
    for (sender, receiver) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
        let (to, from) = channel();
        all[sender].to.push(to);
        all[receiver].from.push(from);
    }
    all
}

fn run(
    mut all: Vec<Channels>,
    network: &Network,
    models: [&Model; 2],
    options: &Options,
) -> Result<Exploration, ClusterFault> {
    std::thread::scope(|scope| {
        for mut peers in all.split_off(1) {
            scope.spawn(move || follow(network, models[1], options, &mut peers));
        }
        lead(network, models[0], options, &mut all.remove(0))
    })
}

fn on_cluster(count: usize, network: &Network, model: &Model, options: &Options) -> Exploration {
    run(connect(count), network, [model; 2], options).unwrap()
}

#[test]
fn random_networks_agree_with_the_oracle_and_with_one_process() {
    let mut compared = Compared::at_least(networks() * 3 / 4);
    for seed in 0..networks() as u64 {
        let ((name, network), model) = (small(seed), &models()[seed as usize % 7 % 6].1);
        let truth = Truth::new(&name, &network, model, Cap::QUICK);
        let Some(truth) = compared.some(truth) else { continue };
        for reduce in [Reduce::Off, Reduce::On] {
            let options = options(reduce, SEARCHES[seed as usize / 2 % 2], 1);
            let found = on_cluster(2 + seed as usize % 2, &network, model, &options);
            assert_agrees(&truth, &options, &found);
            let alone = explore(&network, model, &options);
            assert_eq!(
                (found.states, found.transitions, found.stop_reason),
                (alone.states, alone.transitions, None),
                "{name}"
            );
        }
    }
}

#[test]
fn a_large_space_gets_its_loop_without_being_gathered() {
    let model = Model::reversible();
    for (figure, verdict) in [("fig05", Verdict::Sometimes), ("fig10", Verdict::Always)] {
        let network = union(&[cases::figure(figure), branching(9)]);
        let mut options = Options::default();
        (options.reduce, options.list) = (Reduce::Off, 3);
        let (found, alone) =
            (on_cluster(3, &network, &model, &options), explore(&network, &model, &options));
        assert!(found.states > 100_000, "{}", found.states);
        assert_eq!(
            (found.stabilizes, found.states, found.shortest),
            (verdict, alone.states, alone.shortest)
        );
        assert_eq!(found.endstate_count, alone.endstate_count);
        assert_eq!(found.loops.len(), usize::from(verdict == Verdict::Sometimes));
        assert_replays(figure, &Oracle::new(&network, &model), &options, &found);
    }
}

#[test]
fn convergence_is_proven_on_a_cluster_too() {
    for case in cases::unbounded().into_iter().step_by(5) {
        let (model, options) = (Model::reversible(), options(Reduce::On, Search::Bfs, 1));
        let found = on_cluster(2, &case.network, &model, &options);
        assert_eq!(
            found.stabilizes,
            explore(&case.network, &model, &options).stabilizes,
            "{}",
            case.name
        );
        assert_replays(&case.name, &Oracle::new(&case.network, &model), &options, &found);
    }
}

#[test]
fn a_limit_gives_a_partial_report() {
    let (network, model) = (branching(30), Model::reversible());
    let mut options = options(Reduce::Off, Search::Dfs, 1);
    (options.limits.max_states, options.list) = (20_000, 5);
    let found = on_cluster(2, &network, &model, &options);
    assert_eq!((found.stop_reason, found.stabilizes), (Some(StopReason::States), Verdict::Unknown));
    assert_replays("branching", &Oracle::new(&network, &model), &options, &found);
}

#[test]
fn a_process_lost_at_any_moment_gives_no_verdict() {
    let (network, model) = (cases::figure("fig05"), Model::reversible());
    for reduce in [Reduce::Off, Reduce::On] {
        let ends = |life| {
            let mut all = connect(3);
            all[1].life = life;
            run(all, &network, [&model; 2], &options(reduce, Search::Bfs, 1)).ok()
        };
        let (life, found) = (0..).find_map(|life| Some((life, ends(life)?))).unwrap();
        assert!(life > 20 && found.is_complete() && found.stabilizes == Verdict::Sometimes);
    }
}

#[test]
fn a_process_with_another_model_is_refused() {
    let models = [&Model::reversible(), &Model::monotone()];
    let fault = run(connect(2), &cases::figure("fig03"), models, &Options::default()).unwrap_err();
    assert_eq!(
        fault.to_string(),
        "process 1 was started with another model (optimistic, freeze-after 1, not plain)"
    );
}
