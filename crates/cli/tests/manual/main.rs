//! The manual is true: its commands run and print what it shows, and its links lead somewhere.

mod console;
mod links;
mod page;
mod toolchain;
