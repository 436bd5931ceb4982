//! The pieces that every text report is made of.

pub(crate) mod accounts;
pub(crate) mod amounts;
pub(crate) mod answer;
pub(crate) mod bearers;
pub(crate) mod looping;
pub(crate) mod money;
pub(crate) mod names;
pub(crate) mod numbers;
mod page;
pub(crate) mod scenario;
pub(crate) mod stop;
mod table;
pub(crate) mod witness;

pub(crate) use page::{Page, Room, SCREEN_LINES, UNCUT, WIDTH, pack};
pub(crate) use table::{Align, Columns, table};
