//! No mutation of a machine or a list of names makes its parser panic.

// A process for each input would be a thousand times slower.
#[path = "../../../commands/src/args/name_list.rs"]
mod name_list;

use seqclear_gadgets::{TuringMachine, turing};
use seqclear_oracle::mutations::{self, Input, check};

#[test]
fn turing_machines() {
    let samples = ["1RB1LB_1LA1RZ", "1RB---_0rc1la_1LC1RH"];
    let words = ["_", "L", "R", "A", "Y", "Z", "---", "_1RA0LB"];
    check(5_000, mutations::of(&samples, &words), |Input(bytes)| {
        let Ok(machine) = String::from_utf8_lossy(&bytes).parse::<TuringMachine>() else {
            return false;
        };
        assert_eq!(machine.to_string().parse::<TuringMachine>().unwrap(), machine);
        turing(&machine, &[false], 0).unwrap();
        true
    });
}

#[test]
fn lists_of_names() {
    let samples = ["u,Big Bank,\"a, b\"", "u\r\n \"\\u00e9\" ,\nv", r#"["u", "v"]"#];
    let words = ["[", "]", "\\u", "\\ud800", "\\\""];
    check(20_000, mutations::of(&samples, &words), |Input(bytes)| {
        let Ok(names) = name_list::split(&String::from_utf8_lossy(&bytes)) else { return false };
        let quoted: Vec<_> = names.iter().map(|name| serde_json::json!(name).to_string()).collect();
        assert_eq!(name_list::split(&quoted.join(",")).unwrap(), names);
        true
    });
}
