//! Reads and writes seqclear's network files, in RON and JSON, imports networks and tables of
//! losses from spreadsheets, and reads conditions and DIMACS formulas.
//!
//! Numbers are read from their digits, so `0.1` is exactly a tenth.
//!
//! ```
//! use seqclear_formats::{Format, NetworkFile, parse_network};
//!
//! let text = r#"(
//!     banks: [(name: "u", assets: 0.1), (name: "v")],
//!     debts: [(debtor: "u", creditor: "v", amount: "1/3")],
//! )"#;
//! let network = parse_network(text, None, "example")?;
//! let json = NetworkFile::new(network.clone()).to_text(Format::Json);
//! assert_eq!(parse_network(&json, None, "example")?, network);
//! # Ok::<(), seqclear_formats::ReadError>(())
//! ```

mod condition;
mod dimacs;
mod error;
mod format;
mod network;
mod suggest;
mod table;
mod text;

pub use condition::parse_condition;
pub use dimacs::{Cnf, parse_dimacs, read_dimacs};
pub use error::ReadError;
pub use format::Format;
#[doc(hidden)]
pub use network::is_infinite;
pub use network::{NetworkFile, parse_network, read_network};
#[doc(hidden)]
pub use suggest::not_a_bank;
pub use table::{
    Blanks, Column, DecimalMark, Import, ImportOptions, Interbank, Layout, LossOptions, Losses,
    Negative, Rows, Scenarios, SeniorLiabilities, Table, import, read_losses,
};
#[doc(hidden)]
pub use table::{Entry, Frame, without_noise};
pub use text::{Encoding, Text, read_text};
