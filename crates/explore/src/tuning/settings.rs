//! Every setting, with its purpose, its default and the range that tests draw from.

super::draw::settings! {
    // ---- Which method runs when

    // ---- The memo of forced steps, which changes no edge

    /// Whether a walk takes forced steps from the memo.
    has_memo: bool = true;
    /// A walk asks the memo only after this many steps, as each visit costs a pass over the banks.
    memo_after: usize = 32, 0..=8;
}
