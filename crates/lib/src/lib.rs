//! Explores every order in which the banks of a financial network can announce defaults.
//!
//! A network is read by [`formats`], built with [`model`] or taken from [`gadgets`]. [`explore`]
//! analyses it, and [`report`] renders the result. Here each of two banks is rescued by the other's
//! default, so whichever announces first is the one that defaults:
//!
//! ```
//! use seqclear::explore::{Options, Verdict, explore};
//! use seqclear::formats::parse_network;
//! use seqclear::model::Model;
//! use seqclear::report::explore::Detail;
//! use seqclear::report::{self, Scenario};
//!
//! let text = r#"(
//!     banks: [(name: "source", assets: "inf"), (name: "u"), (name: "v"), (name: "sink")],
//!     debts: [(debtor: "u", creditor: "sink"), (debtor: "v", creditor: "sink")],
//!     swaps: [
//!         (debtor: "source", creditor: "u", reference: "v"),
//!         (debtor: "source", creditor: "v", reference: "u"),
//!     ],
//! )"#;
//! let scenario = Scenario::new(parse_network(text, None, "example")?, Model::reversible());
//!
//! let found = explore(&scenario.network, &scenario.model, &Options::default());
//! assert_eq!(found.stabilizes, Verdict::Always);
//! assert_eq!(found.endstates.len(), 2);
//!
//! let mut page = Vec::new();
//! report::explore::text(&mut page, &scenario, &found, Detail::Screen)?;
//! let page = String::from_utf8(page)?;
//! assert!(page.starts_with("1 of 4 banks defaults, and the order decides which."));
//! print!("{page}");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#[doc(inline)]
pub use seqclear_explore as explore;
#[doc(inline)]
pub use seqclear_formats as formats;
#[doc(inline)]
pub use seqclear_gadgets as gadgets;
#[doc(inline)]
pub use seqclear_model as model;
#[doc(inline)]
pub use seqclear_report as report;
