//! Incremental compiler for the .ta language of tree automata.
