//! The `deboor` command.

fn main() {}
