//! CSS as text: rules, declarations, variables and `calc()`.

use std::borrow::Cow;
use std::collections::HashMap;
use std::rc::Rc;

/// The substitutions and bytes that one value may take. Variables can double at every level.
const MAX_SUBSTITUTIONS: u32 = 256;
const MAX_VALUE: usize = 1 << 16;

/// The deepest nesting of at-rules and of brackets in `calc()`.
const MAX_NESTING: u32 = 32;

#[derive(Clone, Copy)]
pub(super) struct Declaration<'a> {
    pub name: &'a str,
    pub value: &'a str,
    pub important: bool,
}

pub(super) struct Rule<'a> {
    pub selectors: &'a str,
    pub declarations: Vec<Declaration<'a>>,
    /// Whether it stands in an at-rule, which usvg passes over.
    pub is_nested: bool,
}

/// The place of the first of these bytes that is outside all brackets and quotes.
fn find_outside(text: &str, wanted: &[u8]) -> Option<usize> {
    let (mut depth, mut quote, mut is_escaped) = (0_u32, None, false);
    text.bytes().position(|byte| {
        match (byte, quote) {
            _ if std::mem::take(&mut is_escaped) => {}
            (b'\\', _) => is_escaped = true,
            (_, Some(open)) => quote = quote.filter(|_| byte != open),
            _ if depth == 0 && wanted.contains(&byte) => return true,
            (b'"' | b'\'', _) => quote = Some(byte),
            (b'(' | b'[' | b'{', _) => depth += 1,
            (b')' | b']' | b'}', _) => depth = depth.saturating_sub(1),
            _ => {}
        }
        false
    })
}

/// The parts before and after the first `separator` outside brackets; the second may be absent.
pub(super) fn split_once<'a>(text: &'a str, separators: &[u8]) -> (&'a str, Option<&'a str>) {
    find_outside(text, separators).map_or((text, None), |at| (&text[..at], Some(&text[at + 1..])))
}

/// The parts between separators outside brackets, trimmed, and without the empty ones.
pub(super) fn split<'a>(text: &'a str, separators: &'a [u8]) -> impl Iterator<Item = &'a str> {
    let parts = std::iter::successors(Some(split_once(text, separators)), |(_, rest)| {
        rest.map(|rest| split_once(rest, separators))
    });
    parts.map(|(part, _)| part.trim()).filter(|part| !part.is_empty())
}

pub(super) fn uncommented(text: &str) -> Cow<'_, str> {
    let Some((before, mut rest)) = text.split_once("/*") else { return text.into() };
    let mut result = before.to_owned();
    while let Some((_, after)) = rest.split_once("*/") {
        let (kept, next) = after.split_once("/*").unwrap_or((after, ""));
        result.push_str(kept);
        rest = next;
    }
    result.into()
}

pub(super) fn declarations(block: &str) -> impl Iterator<Item = Declaration<'_>> {
    split(block, b";").filter_map(|declaration| {
        let (name, value) = declaration.split_once(':')?;
        let flagged =
            value.rsplit_once('!').filter(|p| p.1.trim().eq_ignore_ascii_case("important"));
        let value = flagged.map_or(value, |(value, _)| value).trim();
        Some(Declaration { name: name.trim(), value, important: flagged.is_some() })
    })
}

/// Adds the rules of a style sheet that hold on a light screen.
pub(super) fn add_rules<'a>(mut sheet: &'a str, depth: u32, rules: &mut Vec<Rule<'a>>) {
    while let Some(at) = find_outside(sheet, b"{;") {
        let (head, rest) = (sheet[..at].trim(), &sheet[at + 1..]);
        if sheet.as_bytes()[at] == b';' {
            sheet = rest;
            continue;
        }
        let (block, after) = split_once(rest, b"}");
        if !head.starts_with('@') {
            let declarations = declarations(block).collect();
            rules.push(Rule { selectors: head, declarations, is_nested: depth > 0 });
        } else if depth < MAX_NESTING
            && holds(&head.to_ascii_lowercase().replace(char::is_whitespace, ""))
        {
            add_rules(block, depth + 1, rules);
        }
        sheet = after.unwrap_or_default();
    }
}

fn holds(at_rule: &str) -> bool {
    let is_ours =
        |query| matches!(query, "all" | "screen" | "onlyscreen" | "(prefers-color-scheme:light)");
    match at_rule.strip_prefix("@media") {
        Some(queries) => queries.split(',').any(is_ours),
        None => at_rule.starts_with("@layer") || at_rule.starts_with("@supports("),
    }
}

/// What comes before the first call of a function, its arguments, and what follows.
fn find_call<'a>(text: &'a str, opening: &str) -> Option<[&'a str; 3]> {
    let is_opening = |bytes: &[u8]| bytes.eq_ignore_ascii_case(opening.as_bytes());
    let start = text.as_bytes().windows(opening.len()).position(is_opening)?;
    let (arguments, after) = split_once(&text[start + opening.len()..], b")");
    Some([&text[..start], arguments, after.unwrap_or_default()])
}

/// The variables that one element sets, and those of the elements around it.
#[derive(Default)]
pub(super) struct Scope {
    pub variables: HashMap<String, String>,
    pub outer: Option<Rc<Scope>>,
}

impl Scope {
    /// The value with its variables replaced and its sums worked out, or `None` if a variable has
    /// no value and no fallback.
    pub fn compute<'a>(&self, value: &'a str) -> Option<Cow<'a, str>> {
        if !is_computed(value) {
            return Some(value.into());
        }
        let substituted = self.substitute(value, &mut { MAX_SUBSTITUTIONS })?;
        let (mut result, mut rest) = (String::new(), substituted.trim());
        while let Some([before, sum, after]) = find_call(rest, "calc(") {
            let (number, unit) = quantity(sum, 0)?;
            result += &format!("{before}{number}{unit}");
            rest = after;
        }
        Some((result + rest).into())
    }

    fn substitute(&self, mut value: &str, budget: &mut u32) -> Option<String> {
        let mut result = String::new();
        while let Some([before, arguments, after]) = find_call(value, "var(") {
            *budget = budget.checked_sub(1)?;
            let (name, fallback) = split_once(arguments, b",");
            let mut scopes = std::iter::successors(Some(self), |scope| scope.outer.as_deref());
            let found = scopes.find_map(|scope| Some((scope, scope.variables.get(name.trim())?)));
            // A variable that leads back to itself uses up its share, and the fallback has the rest.
            let mut share = *budget - *budget / 8;
            let spare = *budget - share;
            let set = found.and_then(|(scope, value)| scope.substitute(value, &mut share));
            *budget = spare + share;
            result += before;
            result += set.or_else(|| self.substitute(fallback?, budget))?.trim();
            value = after;
        }
        (result.len() + value.len() <= MAX_VALUE).then(|| result + value)
    }
}

pub(super) fn is_computed(value: &str) -> bool {
    value.contains('(') && ["var(", "calc("].iter().any(|name| find_call(value, name).is_some())
}

/// A number, or a sum of products, with its unit: `px` for lengths, `deg` for angles, `%` or none.
pub(super) fn quantity(text: &str, depth: u32) -> Option<(f64, &'static str)> {
    let mut terms = Vec::<(f64, &str)>::new();
    let (mut rest, mut operator) = (text.trim(), b'+');
    loop {
        let end = find_outside(rest, b" \t\n*/").unwrap_or(rest.len());
        let (number, unit) = match find_call(&rest[..end], "(") {
            Some(["" | "calc", inner, ""]) if depth < MAX_NESTING => quantity(inner, depth + 1)?,
            _ => dimension(&rest[..end])?,
        };
        match (operator, terms.last_mut()) {
            (b'+', _) => terms.push((number, unit)),
            (b'-', _) => terms.push((-number, unit)),
            (b'*', Some(term)) if term.1.is_empty() => *term = (term.0 * number, unit),
            (b'*', Some(term)) if unit.is_empty() => term.0 *= number,
            (b'/', Some(term)) if unit.is_empty() => term.0 /= number,
            _ => return None,
        }
        rest = rest[end..].trim_start();
        let Some((next, after)) = rest.split_at_checked(1) else { break };
        (operator, rest) = (next.as_bytes()[0], after.trim_start());
    }
    let (sum, unit) = (terms.iter().map(|term| term.0).sum::<f64>(), terms[0].1);
    (rest.is_empty() && sum.is_finite() && terms.iter().all(|term| term.1 == unit))
        .then_some((sum, unit))
}

fn dimension(text: &str) -> Option<(f64, &'static str)> {
    let digits = text.trim_end_matches(|c: char| c.is_ascii_alphabetic() || c == '%');
    let (factor, unit) = match text[digits.len()..].to_ascii_lowercase().as_str() {
        "" => (1.0, ""),
        "%" => (1.0, "%"),
        "px" => (1.0, "px"),
        "em" | "rem" | "pc" => (16.0, "px"),
        "in" => (96.0, "px"),
        "pt" => (96.0 / 72.0, "px"),
        "cm" => (96.0 / 2.54, "px"),
        "mm" => (96.0 / 25.4, "px"),
        "q" => (24.0 / 25.4, "px"),
        "deg" => (1.0, "deg"),
        "grad" => (0.9, "deg"),
        "rad" => (1_f64.to_degrees(), "deg"),
        "turn" => (360.0, "deg"),
        _ => return None,
    };
    Some((crate::io::reading::text::number(digits)? * factor, unit))
}
