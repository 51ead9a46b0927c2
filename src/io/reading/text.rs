//! Text as people save it, and numbers in text.

use std::borrow::Cow;
use std::fmt;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};
use unicode_normalization::UnicodeNormalization;

/// The bytes of lines beyond ASCII from which a code page is guessed.
const GUESS_SAMPLE: usize = 1 << 14;

/// Decodes text, with `\n` for every line end. The encoding is the first that fits of: the one a
/// byte-order mark or zero bytes show, UTF-8, the `declared` one, and a guess, which is returned.
pub(crate) fn decode<'a>(
    bytes: &'a [u8],
    declared: Option<&'static Encoding>,
) -> (Cow<'a, str>, Option<&'static Encoding>) {
    let utf32 = |rest: &[u8], unit: fn([u8; 4]) -> u32| {
        let units = rest.as_chunks().0.iter().map(|bytes| char::from_u32(unit(*bytes)));
        Cow::Owned(units.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect())
    };
    let by =
        |encoding: &'static Encoding, rest: &'a [u8]| encoding.decode_without_bom_handling(rest).0;
    let mut guessed = None;
    let text = match bytes {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xef, 0xbb, 0xbf, rest @ ..] => by(UTF_8, rest),
        [0xff, 0xfe, rest @ ..] => by(UTF_16LE, rest),
        [0xfe, 0xff, rest @ ..] => by(UTF_16BE, rest),
        [1..=255, 0, 1..=255, 0, ..] => by(UTF_16LE, bytes),
        [0, 1..=255, 0, 1..=255, ..] => by(UTF_16BE, bytes),
        _ => str::from_utf8(bytes).map(Cow::Borrowed).unwrap_or_else(|_| {
            by(declared.unwrap_or_else(|| *guessed.insert(guess(bytes))), bytes)
        }),
    };
    // DOS ends a text with Ctrl-Z, and a second conversion adds a second byte-order mark.
    let trim = |text: &'_ str| -> std::ops::Range<usize> {
        let rest = text.trim_start_matches('\u{feff}');
        let start = text.len() - rest.len();
        start..start + rest.trim_end_matches('\x1a').len()
    };
    let kept = trim(&text);
    let text = match text {
        Cow::Borrowed(text) if !text.contains('\r') => Cow::Borrowed(&text[kept]),
        _ => Cow::Owned(unix_lines(&text[kept])),
    };
    (text, guessed)
}

/// The likeliest encoding of text that is not valid UTF-8.
fn guess(bytes: &[u8]) -> &'static Encoding {
    let lines = bytes.split_inclusive(|byte| matches!(byte, b'\n' | b'\r'));
    let sample: Vec<u8> =
        lines.filter(|line| !line.is_ascii()).flatten().copied().take(GUESS_SAMPLE).collect();
    let (mut whole, mut stray) = (0, 0);
    for chunk in sample.utf8_chunks() {
        whole += chunk.valid().chars().filter(|character| !character.is_ascii()).count();
        stray += chunk.invalid().len();
    }
    // In a code page, fewer bytes than this look like UTF-8 by chance.
    if whole > 3 * stray {
        return UTF_8;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(&sample, false);
    detector.guess(None, Utf8Detection::Deny)
}

fn unix_lines(text: &str) -> String {
    let mut result = String::with_capacity(text.len());
    let mut parts = text.split('\r').peekable();
    while let Some(part) = parts.next() {
        result.push_str(part);
        // CR CR LF, left by converting twice, is one line end too.
        let doubled = parts.peek() == Some(&"") && {
            let mut ahead = parts.clone();
            ahead.nth(1).is_some_and(|part| part.starts_with('\n'))
        };
        if !doubled && parts.peek().is_some_and(|next| !next.starts_with('\n')) {
            result.push('\n');
        }
    }
    result
}

/// The finite number that is all of `text`.
pub(crate) fn number(text: &str) -> Option<f64> {
    fast_float2::parse(text).ok().filter(|value: &f64| value.is_finite())
}

/// Prints the fewest digits that read back as the same number.
pub(crate) struct Exact<T>(pub T);

impl<T: zmij::Float + Copy> fmt::Display for Exact<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut buffer = zmij::Buffer::new();
        let digits = buffer.format(self.0);
        f.write_str(digits.strip_suffix(".0").unwrap_or(digits))
    }
}

/// Prints numbers with a separator between them.
pub(crate) struct Joined<'a, T>(pub &'a [T], pub &'static str);

impl<T: zmij::Float + Copy> fmt::Display for Joined<'_, T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (index, value) in self.0.iter().enumerate() {
            if index > 0 {
                f.write_str(self.1)?;
            }
            Exact(*value).fmt(f)?;
        }
        Ok(())
    }
}

/// The text with its accents composed, plain spaces for those that do not break, and none of those
/// that have no width.
pub(crate) fn composed(text: &str) -> Cow<'_, str> {
    let plain = |c| if matches!(c, '\u{a0}' | '\u{202f}') { ' ' } else { c };
    let shown = text.chars().filter(|c| !matches!(c, '\u{200b}' | '\u{feff}'));
    if text.is_ascii() { text.into() } else { shown.nfc().map(plain).collect() }
}

/// What is the same in names that differ only in letter case or in Unicode form.
pub(crate) fn folded(text: &str) -> String {
    composed(&text.to_uppercase().chars().flat_map(char::to_lowercase).collect::<String>()).into()
}

/// A file's own words for a message: quoted, short, and with no control characters.
pub(crate) fn quote(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{:?}…", &text[..end]),
        None => format!("{text:?}"),
    }
}

/// The text with a space for each character that could end a line or steer a terminal.
pub(crate) fn one_line(text: &str) -> String {
    text.replace(|c: char| c.is_control() || matches!(c, '\u{2028}' | '\u{2029}'), " ")
}
