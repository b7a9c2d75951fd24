//! Trees on their own, as a command line gives them. A counterexample can be as deep as its
//! automaton is large, so this does not recurse and has no limit on nesting.

use crate::Span;
use crate::ast::Name;
use crate::error::{SyntaxError, quoted};
use crate::lexer::{Lexeme, Token, lex};

/// Reads a tree such as `f(a, g(b))`, and builds it from the leaves up with `node`.
pub fn parse_term<T>(
    text: &str,
    mut node: impl FnMut(Name, Vec<T>) -> T,
) -> Result<T, SyntaxError> {
    let is_significant = |(token, _): &Lexeme| *token != Token::LineEnd && !token.is_comment();
    let mut lexemes = lex(text).filter(is_significant).peekable();
    let unexpected = |expected: &str, found: Option<Lexeme>| match found {
        Some((_, span)) => {
            SyntaxError::new(span, format!("expected {expected}, found {}", quoted(span.of(text))))
        }
        None => {
            SyntaxError::new(Span::at(text.len() as u32), format!("expected {expected} at the end"))
        }
    };
    let mut open: Vec<(Name, Vec<T>)> = Vec::new();
    loop {
        let mut done = match lexemes.next() {
            Some((token, span)) if token.is_word() => {
                if lexemes.next_if(|(token, _)| *token == Token::OpenParen).is_some() {
                    open.push((Name(span), Vec::new()));
                    continue;
                }
                node(Name(span), Vec::new())
            }
            found => match open.pop().filter(|_| matches!(found, Some((Token::CloseParen, _)))) {
                Some((name, children)) => node(name, children),
                None => return Err(unexpected("a symbol", found)),
            },
        };
        loop {
            let next = lexemes.next();
            let Some((name, mut children)) = open.pop() else {
                return next.map_or(Ok(done), |_| Err(unexpected("the end of the tree", next)));
            };
            children.push(done);
            match next {
                Some((Token::CloseParen, _)) => done = node(name, children),
                Some((Token::Comma, _)) => break open.push((name, children)),
                found => return Err(unexpected("`,` or `)`", found)),
            }
        }
    }
}
