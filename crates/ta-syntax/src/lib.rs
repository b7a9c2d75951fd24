//! Lexer, parser and formatter for the .ta language of tree automata.
