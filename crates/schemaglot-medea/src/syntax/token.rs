//! Identifiers, strings and natural numbers.

use nom::character::complete::{char, digit1};
use nom::combinator::{all_consuming, rest};
use nom::sequence::preceded;
use nom::{IResult, Parser};

use super::Token;
use crate::MedeaError;

pub(crate) const MAX_IDENTIFIER_BYTES: usize = 32;

/// A rule for a token: gives the part of it that has meaning, or what is wrong with it.
pub(super) type Rule = for<'a> fn(Token<'a>) -> Result<Token<'a>, MedeaError>;

/// Whether a character is in one of the categories Zs, Zl, Zp and Cc.
pub(crate) fn is_forbidden(character: char) -> bool {
    character.is_whitespace() || character.is_control()
}

pub(super) fn identifier(token: Token<'_>) -> Result<Token<'_>, MedeaError> {
    match token.text.chars().find(|&character| is_forbidden(character)) {
        Some(character) => Err(MedeaError::InvalidIdentifier(character)),
        None if token.text.len() > MAX_IDENTIFIER_BYTES => {
            Err(MedeaError::IdentifierTooLong(token.text.len()))
        }
        None => Ok(token),
    }
}

/// Gives what stands between the first and the last quotation mark.
pub(super) fn string(token: Token<'_>) -> Result<Token<'_>, MedeaError> {
    let quoted: IResult<&str, &str> =
        preceded(char('"'), rest).map_opt(|rest: &str| rest.strip_suffix('"')).parse(token.text);
    let (_, text) = quoted.map_err(|_| MedeaError::UnquotedString)?;
    match text.chars().find(|&character| is_forbidden(character)) {
        Some(character) => Err(MedeaError::InvalidString(character)),
        None => Ok(token.part(1..1 + text.len())),
    }
}

pub(super) fn natural(token: Token<'_>) -> Result<Token<'_>, MedeaError> {
    let digits: IResult<&str, &str> = all_consuming(digit1).parse(token.text);
    match digits {
        Ok((_, digits)) if digits.starts_with('0') => Err(MedeaError::LeadingZero),
        Ok(_) => Ok(token),
        Err(_) => Err(MedeaError::NotANumber(token.text.into())),
    }
}
