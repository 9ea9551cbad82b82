//! gainsay.
