//! A text layer as openusd needs it.
//!
//! Its parser takes only UTF-8, only `#usda 1.0` as the first line, and neither `.5` nor `1.`. It
//! refuses a whole file for one value of a type that it lacks. So the attributes and the metadata
//! that we do not use are taken out, and the others get today's spellings. Lines keep their numbers.

use crate::io::error::{Error, Result, bail};
use crate::io::reading::text;

use super::MAX_DEPTH;

/// The attributes that we read, besides transform operations and indices.
const ATTRIBUTES: &str = "points curveVertexCounts type basis wrap order knots ranges pointWeights \
    tangents widths primvars:widths primvars:displayColor primvars:displayOpacity visibility purpose \
    protoIndices positions orientations orientationsf scales ids invisibleIds";

/// The metadata that we or the composition read.
const METADATA: &str = "references payload inherits specializes variantSets variants active \
    instanceable inactiveIds clips clipSets relocates permission subLayers defaultPrim upAxis \
    metersPerUnit timeCodesPerSecond framesPerSecond startTimeCode endTimeCode expressionVariables";

/// The types that such an attribute may have: openusd's name, the length of its tuples, and others.
const TYPES: [(&str, usize, &str); 17] = [
    ("token", 0, "string"),
    ("int", 0, "uchar PointIndex EdgeIndex FaceIndex"),
    ("int64", 0, "uint uint64"),
    ("half", 0, ""),
    ("float", 0, ""),
    ("double", 0, "timecode"),
    ("float2", 2, "half2 Vec2h Vec2f"),
    ("double2", 2, "Vec2d"),
    ("half3", 3, "point3h vector3h normal3h color3h Vec3h"),
    ("float3", 3, "point3f vector3f normal3f color3f Vec3f"),
    ("float3", 3, "PointFloat VectorFloat NormalFloat ColorFloat"),
    ("double3", 3, "point3d vector3d normal3d color3d Vec3d Point Vector Normal Color"),
    ("float4", 4, "color4h color4f color4d"),
    ("quath", 4, "Quath"),
    ("quatf", 4, "Quatf"),
    ("quatd", 4, "Quatd"),
    ("matrix4d", 4, "frame4d Matrix4d Frame Transform"),
];

const LIST_OPERATIONS: &str = "add append prepend delete reorder";

fn is_among(words: &str, word: &[u8]) -> bool {
    words.split(' ').any(|known| known.as_bytes() == word)
}

fn is_word(token: &[u8]) -> bool {
    token.first().is_some_and(|byte| byte.is_ascii_alphabetic() || *byte == b'_' || *byte >= 0xc3)
}

fn is_comment(token: &[u8]) -> bool {
    matches!(token, [b'#', ..] | [b'/', b'/' | b'*', ..])
}

/// What a pair of brackets holds.
#[derive(Clone, Copy, PartialEq)]
enum Inside {
    Prim,
    Metadata,
    Value { commas: usize },
}

pub(super) fn clean(bytes: &[u8]) -> Result<Vec<u8>> {
    let text = text::decode(bytes, None).0;
    let Some((before, after)) = text.split_once("#usda").filter(|parts| parts.0.trim().is_empty())
    else {
        bail!("it starts with neither \"#usda\" nor \"PXR-USDC\"");
    };
    let mut out = Vec::with_capacity(text.len());
    out.extend(before.bytes().chain(*b"#usda 1.0"));
    let rest = Tokens(after.trim_start_matches(|c| c != '\n').as_bytes());
    let mut cleaner = Cleaner { rest, out, open: Vec::new(), previous: [0; 2], tuple: 0 };
    while !cleaner.rest.0.is_empty() {
        let is_taken = is_word(cleaner.rest.0)
            && match cleaner.open.last() {
                Some(Inside::Prim) => cleaner.attribute(),
                Some(Inside::Metadata) => cleaner.metadata(),
                _ => None,
            }
            .is_some();
        if !is_taken {
            cleaner.copy_token()?;
        }
    }
    Ok(cleaner.out)
}

struct Cleaner<'a> {
    rest: Tokens<'a>,
    out: Vec<u8>,
    open: Vec<Inside>,
    /// The first bytes of the last two tokens that were copied, the latest last.
    previous: [u8; 2],
    /// The length of the latest attribute's tuples. openusd fills a short one with noise.
    tuple: usize,
}

impl<'a> Cleaner<'a> {
    fn copy_token(&mut self) -> Result<()> {
        let token = self.rest.take();
        match (token, self.open.last_mut()) {
            ([b' ' | b'\n' | b'\t'], _) => {
                self.out.push(token[0]);
                return Ok(());
            }
            _ if is_comment(token) => {
                self.blank(token);
                return Ok(());
            }
            ([b'.', b'0'..=b'9', ..], _) => self.out.push(b'0'),
            (b",", Some(Inside::Value { commas })) => *commas += 1,
            ([bracket @ (b'(' | b'[' | b'{')], _) => self.enter(*bracket)?,
            (b")" | b"]" | b"}", _) => {
                if let (Some(Inside::Value { commas }), b")") = (self.open.pop(), token)
                    && let found = commas + usize::from(!b",(".contains(&self.previous[1]))
                    && found < self.tuple
                {
                    let line = 1 + self.out.iter().filter(|byte| **byte == b'\n').count();
                    bail!("line {line}: a tuple has {found} of its {} elements", self.tuple);
                }
            }
            _ => {}
        }
        self.out.extend_from_slice(token);
        if token[0].is_ascii_digit() && token.ends_with(b".") {
            self.out.push(b'0');
        }
        self.previous = [self.previous[1], token[0]];
        Ok(())
    }

    fn enter(&mut self, bracket: u8) -> Result<()> {
        let inside = match (self.open.last(), self.previous, bracket) {
            (Some(Inside::Metadata | Inside::Value { .. }), ..) => Inside::Value { commas: 0 },
            // `variantSet "name" = {` holds prims.
            (_, [b'"' | b'\'', b'='], b'{') => Inside::Prim,
            (_, [_, b'='], _) | (.., b'[') => Inside::Value { commas: 0 },
            (.., b'(') => Inside::Metadata,
            _ => Inside::Prim,
        };
        if inside == Inside::Metadata {
            self.tuple = 0;
        }
        self.open.push(inside);
        if self.open.len() > MAX_DEPTH {
            return Err(Error::limit(format!("it is nested past the limit of {MAX_DEPTH}")));
        }
        Ok(())
    }

    /// Writes only the line ends of a text.
    fn blank(&mut self, text: &[u8]) {
        self.out.push(b' ');
        self.out.extend(text.iter().filter(|byte| **byte == b'\n'));
    }

    fn skip_to(&mut self, ahead: Tokens<'a>) {
        let all = std::mem::replace(&mut self.rest, ahead).0;
        self.blank(&all[..all.len() - ahead.0.len()]);
    }

    fn write_words(&mut self, words: &[&[u8]]) {
        words.iter().for_each(|word| self.out.extend_from_slice(word));
        self.previous = *b"aa";
    }

    /// Drops or respells the attribute that starts here. Anything unusual is left to the parser.
    fn attribute(&mut self) -> Option<()> {
        let mut ahead = self.rest;
        let is_prefix = |word| {
            is_among("custom uniform varying config", word) || is_among(LIST_OPERATIONS, word)
        };
        let kind = (0..4).map(|_| ahead.on_line()).find(|word| !is_prefix(word))?;
        let is_array = ahead.skip(b"[") && ahead.skip(b"]");
        let name = ahead.on_line();
        if !is_word(kind) || !is_word(name) || is_among("def over class rel variantSet", kind) {
            return None;
        }
        let is_used = name.starts_with(b"xformOp")
            || is_among(ATTRIBUTES, name.strip_suffix(b":indices").unwrap_or(name));
        let known = || {
            TYPES.iter().find(|(own, _, others)| own.as_bytes() == kind || is_among(others, kind))
        };
        if let Some((kind, tuple, _)) = is_used.then(known).flatten() {
            self.skip_to(ahead);
            self.write_words(&[kind.as_bytes(), if is_array { b"[] " } else { b" " }, name]);
            self.tuple = *tuple;
            return Some(());
        }
        if ahead.skip(b".") {
            ahead.on_line();
        }
        if ahead.skip(b"=") {
            ahead.skip_value()?;
        }
        if { ahead }.skip(b"(") {
            ahead.skip_value()?;
        }
        ahead.skip(b";");
        self.skip_to(ahead);
        Some(())
    }

    /// Drops the entry that starts here, unless it is used.
    fn metadata(&mut self) -> Option<()> {
        let mut ahead = self.rest;
        let first = ahead.take();
        let operation = is_among(LIST_OPERATIONS, first).then_some(first);
        let name = if operation.is_some() { ahead.on_line() } else { first };
        if let (Some(operation), b"inactiveIds") = (operation, name) {
            // openusd has list operations only for the entries that it knows.
            self.skip_to(ahead);
            self.write_words(&[name, b"_", operation]);
            return Some(());
        }
        if is_among(METADATA, name) || !ahead.skip(b"=") {
            return None;
        }
        ahead.skip_value()?;
        ahead.skip(b";");
        self.skip_to(ahead);
        Some(())
    }
}

/// The text that is still to be read.
#[derive(Clone, Copy)]
struct Tokens<'a>(&'a [u8]);

impl<'a> Tokens<'a> {
    /// The next token; at the end an empty one.
    fn take(&mut self) -> &'a [u8] {
        let token;
        (token, self.0) = self.0.split_at(token_length(self.0));
        token
    }

    fn on_line(&mut self) -> &'a [u8] {
        self.0 = &self.0[self.0.iter().take_while(|byte| b" \t".contains(byte)).count()..];
        self.take()
    }

    fn on_any_line(&mut self) -> &'a [u8] {
        loop {
            self.0 = self.0.trim_ascii_start();
            match self.take() {
                token if is_comment(token) => {}
                token => return token,
            }
        }
    }

    fn skip(&mut self, wanted: &[u8]) -> bool {
        let mut ahead = *self;
        let is_there = ahead.on_any_line() == wanted;
        *self = if is_there { ahead } else { *self };
        is_there
    }

    /// Passes a number, word, string or path, or a pair of brackets with all that they hold.
    fn skip_value(&mut self) -> Option<()> {
        let mut depth = 0_usize;
        loop {
            match self.on_any_line() {
                b"" => return None,
                b"(" | b"[" | b"{" => depth += 1,
                b")" | b"]" | b"}" => depth = depth.checked_sub(1)?,
                _ if depth > 0 => {}
                b"-" | b"+" | [b'0'..=b'9' | b'.', ..] => {
                    let is_part =
                        |byte: &&u8| byte.is_ascii_alphanumeric() || b"+-.".contains(byte);
                    self.0 = &self.0[self.0.iter().take_while(is_part).count()..];
                }
                b"edit" if { *self }.skip(b"[") => continue,
                [b'"' | b'\'' | b'@' | b'<', ..] => {}
                word if is_word(word) => {}
                _ => return None,
            }
            if depth == 0 {
                return Some(());
            }
        }
    }
}

/// The length of the comment, string, path, word or digits at the start of a text.
fn token_length(text: &[u8]) -> usize {
    let run =
        |holds: fn(&u8) -> bool| text.iter().position(|byte| !holds(byte)).unwrap_or(text.len());
    let (start, end): (usize, &[u8]) = match text {
        [] => return 0,
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            return run(|b| b.is_ascii_digit() || *b == b'.');
        }
        _ if is_word(text) => {
            return run(|b| b.is_ascii_alphanumeric() || matches!(b, b'_' | b':' | 0x80..));
        }
        [quote @ (b'"' | b'\'' | b'@'), second, third, ..] if quote == second && quote == third => {
            (3, &text[..3])
        }
        [b'"' | b'\'' | b'@', ..] => (1, &text[..1]),
        [b'#', ..] | [b'/', b'/', ..] => (1, b"\n"),
        [b'/', b'*', ..] => (2, b"*/"),
        [b'<', ..] => (1, b">"),
        _ => return 1,
    };
    let mut at = start;
    while at < text.len() && !text[at..].starts_with(end) {
        at += 1 + usize::from(text[at] == b'\\' && matches!(text[0], b'"' | b'\''));
    }
    text.len().min(at + end.len())
}
