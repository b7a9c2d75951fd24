//! Language server for the .ta language of tree automata.
