//! Compile, compare and reduce nondeterministic tree automata.
