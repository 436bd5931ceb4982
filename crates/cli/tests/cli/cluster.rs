//! `explore` on several processes, on loopback.

use std::net::TcpListener;
use std::path::Path;
use std::process::Child;

use serde_json::Value;
use tempfile::TempDir;

use crate::support::*;

fn assert_same_as_alone(network: &str, flags: &[&str], counts: &[&str]) {
    let args = [&["explore", "-", "--json", "--list", "all"], flags].concat();
    let alone = run_on(network, &args).exits(0).json();
    for count in counts {
        let outcome = run_on(network, &[&args[..], &["--processes", count]].concat()).exits(0);
        assert!(outcome.stderr.ends_with("bytes per state\n"), "{outcome:#?}");
        let found = outcome.json();
        for key in ["stabilizes", "states", "transitions", "endstate_count"] {
            assert_eq!(found[key], alone[key], "{key} with {flags:?} on {count}: {network}");
        }
        let endstates = |report: &Value| {
            let all = report["endstates"].as_array().unwrap().iter();
            let mut defaults: Vec<_> = all.map(|end| end["defaults"].to_string()).collect();
            defaults.sort();
            defaults
        };
        assert_eq!(endstates(&found), endstates(&alone), "{network}");
    }
}

fn case(file: &str) -> String {
    let cases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/cases");
    std::fs::read_to_string(cases.join(file)).unwrap()
}

#[test]
fn the_papers_cases_get_the_answers_of_one_process() {
    let expected: Value = serde_json::from_str(&case("paper/expected.json")).unwrap();
    for (name, answers) in expected.as_object().unwrap() {
        let network = case(&format!("paper/{name}.json"));
        for model in ["reversible", "monotone"].into_iter().filter(|&m| answers[m].is_object()) {
            assert_same_as_alone(&network, &["--model", model, "--reduce", "off"], &["2", "3"]);
        }
        assert_same_as_alone(&network, &["--reduce", "on"], &["2", "3"]);
    }
}

#[test]
fn random_cases_get_the_answers_of_one_process() {
    let cases = case("random.jsonl");
    for (at, line) in cases.lines().step_by(cases.lines().count() / 12).enumerate() {
        let network = serde_json::from_str::<Value>(line).unwrap()["network"].to_string();
        let (model, reduce) = (["reversible", "monotone"][at % 2], ["off", "on"][at / 2 % 2]);
        assert_same_as_alone(&network, &["--model", model, "--reduce", reduce], &["2", "3"]);
    }
}

#[test]
fn workers_get_the_shocked_network_and_its_witnesses_replay() {
    let network = independent_banks(&["a", "b", "c", "d"], "1");
    let shock = ["--shock", "1/3", "--shock", "b=0", "--alpha", "1/2"];
    let args = [&["explore", "--json", "--reduce=off", "--processes=3"], &shock[..], &["--", "-"]];
    let found = run_on(&network, &args.concat()).exits(0).json();
    assert_eq!(found["states"], 8);
    assert_replays(&network, &found["most"], &shock);
}

#[test]
fn a_limit_gives_a_partial_report() {
    let args = ["explore", "-", "--json", "--reduce=off", "--processes=2", "--max-states=5000"];
    assert_eq!(run_on(&hypercube(30), &args).exits(3).json()["stop_reason"], "max-states");
}

struct HostsFile(TempDir);

impl HostsFile {
    fn with(text: &str) -> Self {
        let file = Self(TempDir::new().unwrap());
        std::fs::write(file.path(), text).unwrap();
        file
    }

    fn free_ports(count: usize) -> Self {
        let held: Vec<_> = (0..count).map(|_| TcpListener::bind("127.0.0.1:0").unwrap()).collect();
        let lines = held.iter().map(|at| format!("{} # a process\r\n\n", at.local_addr().unwrap()));
        Self::with(&lines.collect::<String>())
    }

    fn path(&self) -> String {
        self.0.path().join("hosts.txt").to_str().unwrap().to_owned()
    }

    fn start(&self, process: usize, args: &[&str]) -> Child {
        let place = ["explore", "--hosts", &self.path(), "--process", &process.to_string()];
        command(&[&place, args].concat()).spawn().unwrap()
    }
}

fn ended(child: Child) -> Outcome {
    child.wait_with_output().unwrap().into()
}

#[test]
fn of_the_hosts_only_process_0_reports() {
    let hosts = HostsFile::free_ports(3);
    let [two, one, leader] = [2, 1, 0].map(|at| hosts.start(at, &[STOP_AT_WILL, "--reduce=off"]));
    ended(leader).exits(0).says("sometimes stabilizes");
    for worker in [one, two].map(|worker| ended(worker).exits(0)) {
        assert_eq!(worker.stdout + &worker.stderr, "");
    }
}

#[test]
fn a_process_with_another_network_ends_all() {
    let hosts = HostsFile::free_ports(2);
    for child in [hosts.start(0, &[LOOP]), hosts.start(1, &[CHAIN])] {
        ended(child).refuses("process 1 was started with another network");
    }
}

#[test]
fn an_absent_process_is_named() {
    for (own, absent) in [(0, "process 1 (127.0.0.1:"), (1, "process 0 (127.0.0.1:")] {
        let hosts = HostsFile::free_ports(2);
        ended(hosts.start(own, &[LOOP, "--connect-timeout", "0.2"])).refuses(absent);
    }
}

#[test]
fn bad_hosts_and_flags_are_refused() {
    let many: String = (1..=129).map(|port| format!("127.0.0.1:{port}\n")).collect();
    for (text, cause) in [
        ("# none\n", "hosts.txt\" has no line"),
        ("127.0.0.1:7000\n\n127.0.0.1\n", "hosts.txt\", line 3: expected one HOST:PORT"),
        ("127.0.0.1:7000 127.0.0.1:7001", "line 1: expected one HOST:PORT"),
        ("127.0.0.1:0", "line 1: expected a port"),
        ("0.0.0.0:7000", "line 1: 0.0.0.0:7000 is no address"),
        ("127.0.0.1:7000\n127.0.0.1:7000", "line 2: 127.0.0.1:7000 is already the address"),
        ("127.0.0.1:7000", "there is no process 1 among 1"),
        (&many, "line 129: a cluster has at most 128"),
    ] {
        let hosts = HostsFile::with(text);
        ended(hosts.start(1, &[LOOP])).refuses(cause);
    }
    let taken = TcpListener::bind("127.0.0.1:0").unwrap();
    let hosts = HostsFile::with(&taken.local_addr().unwrap().to_string());
    ended(hosts.start(0, &[LOOP])).refuses("process 0 cannot listen on");
    for (flags, cause) in [
        (&["--processes=0"][..], "--processes"),
        (&["--process=1"], "--hosts"),
        (&["--hosts=absent.txt"], "--process"),
        (&["--hosts=absent.txt", "--process=0"], "cannot read \"absent.txt\""),
        (&["--hosts=absent.txt", "--process=0", "--processes=2"], "cannot be used with"),
        (&["--processes=2", "--checkpoint=unused"], "cannot be used with"),
        (&["--connect-timeout=1"], "--processes"),
    ] {
        run(&[&["explore", LOOP], flags].concat()).refuses(cause);
    }
}

/// These also show that no worker outlives its leader, as it would hold standard error open.
#[cfg(target_os = "linux")]
mod signals {
    use std::io::Write;
    use std::os::unix::process::CommandExt;

    use super::*;

    const LONG: [&str; 4] = ["-", "--json", "--reduce=off", "--timeout=60"];

    fn feed(mut child: Child) -> Child {
        child.stdin.take().unwrap().write_all(hypercube(40).as_bytes()).unwrap();
        child
    }

    /// Waits until the process has joined the others and begun its dataflow.
    fn await_search(child: &mut Child) {
        let tasks = format!("/proc/{}/task", child.id());
        let is_dataflow = |task: std::fs::DirEntry| {
            let name = std::fs::read_to_string(task.path().join("comm"));
            name.is_ok_and(|name| name.starts_with("dataflow"))
        };
        while !std::fs::read_dir(&tasks).unwrap().flatten().any(is_dataflow) {
            assert_eq!(child.try_wait().unwrap(), None);
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
    }

    fn local_leader() -> Child {
        let mut command = interruptible(&[&["explore", "--processes=3"], &LONG[..]].concat());
        let mut leader = feed(command.process_group(0).spawn().unwrap());
        await_search(&mut leader);
        leader
    }

    fn signal(leader: &Child, name: &str) {
        let kill = format!("kill -{name} -{}", leader.id());
        assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    }

    #[test]
    fn a_suspended_run_goes_on() {
        let leader = local_leader();
        for name in ["STOP", "CONT"].repeat(10) {
            signal(&leader, name);
        }
        signal(&leader, "INT");
        assert_eq!(ended(leader).exits(3).json()["stop_reason"], "interrupted");
    }

    #[test]
    fn ctrl_c_gives_the_partial_report() {
        let leader = local_leader();
        signal(&leader, "INT");
        assert_eq!(ended(leader).exits(3).json()["stop_reason"], "interrupted");
    }

    #[test]
    fn local_workers_end_quietly_with_a_killed_leader() {
        let mut leader = local_leader();
        leader.kill().unwrap();
        assert_eq!(ended(leader).stderr, "");
    }

    #[test]
    fn a_killed_process_ends_the_others_with_one_line() {
        for victim in [0, 2] {
            let hosts = HostsFile::free_ports(3);
            let mut all: Vec<_> = (0..3).map(|at| feed(hosts.start(at, &LONG))).collect();
            all.iter_mut().for_each(await_search);
            let mut killed = all.remove(victim);
            killed.kill().and_then(|()| killed.wait()).unwrap();
            for outcome in all.into_iter().map(ended) {
                assert_eq!(outcome.stderr.lines().count(), 1, "{outcome:#?}");
                outcome.refuses(&format!("error: lost process {victim}: "));
            }
        }
    }
}
