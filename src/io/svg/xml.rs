//! SVG's text as XML.

use std::borrow::Cow;

use encoding_rs::Encoding;
use usvg::roxmltree::{self, Document, ParsingOptions};

use super::{INKSCAPE, SVG};
use crate::io::error::{Error, Result};

const XLINK: &str = "http://www.w3.org/1999/xlink";

/// Each missing namespace costs a pass over the text.
const MAX_MISSING: usize = 16;

pub(super) fn declared_encoding(bytes: &[u8]) -> Option<&'static Encoding> {
    let head = String::from_utf8_lossy(&bytes[..bytes.len().min(200)]);
    let label = head.split_once("?>")?.0.split_once("encoding")?.1.split(['"', '\'']).nth(1)?;
    // Text that needs this label is neither UTF-8 nor UTF-16, whatever the label says.
    Encoding::for_label(label.as_bytes()).filter(|found| !found.name().starts_with("UTF"))
}

/// Parses the text, and hands the document to `read`.
pub(super) fn parse<T>(text: &str, read: impl FnOnce(&Document) -> Result<T>) -> Result<T> {
    // XML allows nothing before its declaration, but editors leave blank lines there.
    let text = if text.trim_start().starts_with("<?xml") { text.trim_start() } else { text };
    let (mut text, mut missing) = (Cow::Borrowed(text), 0);
    loop {
        let options = ParsingOptions { allow_dtd: true, ..Default::default() };
        let error = match Document::parse_with_options(&text, options) {
            Ok(document) => return read(&document),
            Err(error) => error,
        };
        if let roxmltree::Error::UnknownNamespace(prefix, _) = &error
            && missing < MAX_MISSING
            && let Some(mended) = declare(&text, prefix)
        {
            (text, missing) = (mended.into(), missing + 1);
            continue;
        }
        use roxmltree::Error::{UnclosedRootNode, UnexpectedEndOfStream};
        let line = match error {
            UnclosedRootNode | UnexpectedEndOfStream => text.lines().count(),
            _ => error.pos().row as usize,
        };
        return Err(Error::invalid(format!("line {line}: this is not well-formed XML: {error}")));
    }
}

/// The text with a namespace declared on its root: one that the DTD declares as an attribute's
/// default, which the parser does not apply, or one that everybody knows by its prefix.
fn declare(text: &str, prefix: &str) -> Option<String> {
    let (prolog, root) = text.split_at(root_start(text)?);
    let default = prolog.split_once(&format!("xmlns:{prefix}")).map(|(_, rest)| rest);
    let address = match (default.and_then(|rest| rest.split(['"', '\'']).nth(1)), prefix) {
        (Some(address), _) => address,
        (None, "xlink") => XLINK,
        (None, "svg") => SVG,
        (None, "inkscape") => INKSCAPE,
        (None, _) if prolog.contains("<!DOCTYPE") => prefix,
        (None, _) => return None,
    };
    let (tag, rest) = root.split_at(root.find(|c: char| c.is_whitespace() || "/>".contains(c))?);
    Some(format!("{prolog}{tag} xmlns:{prefix}=\"{address}\"{rest}"))
}

fn root_start(text: &str) -> Option<usize> {
    let mut at = 0;
    loop {
        at += text[at..].find(['<', '"', '\''])?;
        let end = match &text.as_bytes()[at..] {
            [b'<', b'!', b'-', b'-', ..] => "-->",
            [b'<', b'?', ..] => "?>",
            [b'<', b'!', ..] => "!",
            [b'<', ..] => return Some(at),
            _ => &text[at..=at],
        };
        at += 1 + text[at + 1..].find(end)? + end.len();
    }
}
