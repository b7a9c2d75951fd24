//! Requests, as functions from a snapshot and the protocol's types to the protocol's types.

pub(crate) mod actions;
pub(crate) mod assistance;
pub(crate) mod commands;
pub(crate) mod navigation;
pub(crate) mod outline;
pub(crate) mod previews;
pub(crate) mod tokens;
