pub(crate) const SMALL_TRIAL: u64 = 100_000;
pub(crate) const MEDIUM_TRIAL: u64 = 30_000_000;
pub(crate) const TRIAL_SIZE: u64 = 200;
pub(crate) const TRIAL_BITS: usize = 256;
pub(crate) const FEW_DEFAULTS: usize = 8;
pub(crate) const SAMPLING_POLLS: u64 = 200_000;
pub(crate) const TIMING_SAMPLING_POLLS: u64 = 200_000;
pub(crate) const QUICK_SOLVE_POLLS: u64 = 4;
