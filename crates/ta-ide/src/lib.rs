//! Editor features for the .ta language of tree automata, as plain data.
