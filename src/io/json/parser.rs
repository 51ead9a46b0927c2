//! A pull parser for JSON: values go straight to where they are kept, with no tree between.

use std::borrow::Cow;

use crate::io::error::{Error, Result, bail};
use crate::io::reading::text::quote;

/// The deepest nesting of a value that is passed over.
const MAX_DEPTH: usize = 64;

pub(super) struct Parser<'a> {
    text: &'a str,
    offset: usize,
}

impl<'a> Parser<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0 }
    }

    /// The share of the text that has been read.
    pub fn done(&self) -> (usize, usize) {
        (self.offset, self.text.len())
    }

    /// The line and column where the parser stands, which after an error is at its cause.
    pub fn place(&self) -> String {
        let before = &self.text[..self.text.floor_char_boundary(self.offset)];
        let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
        format!("line {}, column {}", before.matches('\n').count() + 1, column + 1)
    }

    /// The next byte that is not white space.
    #[inline]
    pub fn peek(&mut self) -> Option<u8> {
        loop {
            match *self.text.as_bytes().get(self.offset)? {
                b' ' | b'\n' | b'\t' => self.offset += 1,
                byte => return Some(byte),
            }
        }
    }

    #[inline]
    fn eat(&mut self, byte: u8) -> bool {
        let found = self.peek() == Some(byte);
        self.offset += usize::from(found);
        found
    }

    fn eat_word(&mut self, word: &str) -> bool {
        self.peek();
        let found = self.text[self.offset..].starts_with(word);
        self.offset += if found { word.len() } else { 0 };
        found
    }

    #[cold]
    fn expected(&self, what: &str) -> Error {
        let rest = &self.text[self.offset..];
        let Some(first) = rest.chars().next() else {
            return Error::invalid(format!("the file ends where {what} should be"));
        };
        let end = rest.find([',', ']', '}', ':', '\n', ' ']).unwrap_or(rest.len());
        let found = quote(&rest[..end.max(first.len_utf8())]);
        let before = self.text[..self.offset].trim_end();
        let cause = match first {
            ']' | '}' if before.ends_with(',') => ": JSON allows no comma after the last item",
            '/' | '#' => ": JSON has no comments",
            '`' => ": remove the code fence around the JSON",
            '\'' | '‘' | '’' | '“' | '”' | '„' => {
                ": JSON takes only straight double quotes"
            }
            '"' if what.contains("number") || what.starts_with("true") => ": remove its quotes",
            '"' | '{' | '[' if what.starts_with("','") => ": a comma is missing",
            '−' | '–' => ": a minus sign must be a plain hyphen",
            '.' | '+' if what.contains("number") => ": a number starts with a digit or a hyphen",
            _ if first.is_whitespace() && !first.is_ascii() => ": only plain spaces may stand here",
            _ => "",
        };
        Error::invalid(format!("expected {what}, found {found}{cause}"))
    }

    pub fn end(&mut self) -> Result<()> {
        self.peek().map_or(Ok(()), |_| Err(self.expected("the end of the file")))
    }

    /// Takes a `null`, if one is next.
    pub fn null(&mut self) -> bool {
        self.peek() == Some(b'n') && self.eat_word("null")
    }

    /// A value, or `null`.
    pub fn optional<T>(&mut self, read: impl FnOnce(&mut Self) -> Result<T>) -> Result<Option<T>> {
        if self.null() { Ok(None) } else { read(self).map(Some) }
    }

    pub fn bool(&mut self) -> Result<bool> {
        match self.eat_word("true") {
            false if !self.eat_word("false") => Err(self.expected("true or false")),
            value => Ok(value),
        }
    }

    #[inline]
    pub fn number(&mut self) -> Result<f64> {
        let starts_well = matches!(self.peek(), Some(b'-' | b'0'..=b'9'));
        let rest = &self.text.as_bytes()[self.offset..];
        match fast_float2::parse_partial::<f64, _>(rest) {
            Ok((value, length)) if starts_well && value.is_finite() => {
                self.offset += length;
                Ok(value)
            }
            Ok(_) if starts_well => Err(self.expected("a finite number in the range of f64")),
            _ => Err(self.expected("a number")),
        }
    }

    pub fn count(&mut self) -> Result<usize> {
        self.peek();
        let start = self.offset;
        let value = self.number()?;
        if value.fract() != 0.0 || !(0.0..=f64::from(u32::MAX)).contains(&value) {
            self.offset = start;
            return Err(self.expected("a whole number from 0 to 4294967295"));
        }
        Ok(value as usize)
    }

    pub fn string(&mut self) -> Result<Cow<'a, str>> {
        if !self.eat(b'"') {
            return Err(self.expected("text in double quotes"));
        }
        let mut result = Cow::Borrowed("");
        loop {
            let rest = &self.text[self.offset..];
            let length = rest.bytes().position(|b| matches!(b, b'"' | b'\\' | b'\n'));
            let length = length.unwrap_or(rest.len());
            result += &rest[..length];
            self.offset += length;
            match rest.as_bytes().get(length) {
                Some(b'"') => {
                    self.offset += 1;
                    return Ok(result);
                }
                Some(b'\\') => result.to_mut().push(self.escape()?),
                _ => return Err(self.expected("a closing quote")),
            }
        }
    }

    fn escape(&mut self) -> Result<char> {
        let rest = &self.text[self.offset..];
        let unit = |at: usize| {
            let digits = rest.get(at..at + 6)?.strip_prefix("\\u")?;
            u16::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
        };
        let units = [unit(0), unit(6)].into_iter().map_while(|unit| unit);
        let (character, length) = match rest.as_bytes().get(1) {
            Some(byte @ (b'"' | b'\\' | b'/')) => (char::from(*byte), 2),
            Some(b'b') => ('\x08', 2),
            Some(b'f') => ('\x0c', 2),
            Some(b'n') => ('\n', 2),
            Some(b'r') => ('\r', 2),
            Some(b't') => ('\t', 2),
            _ => match char::decode_utf16(units).next() {
                Some(Ok(character)) => (character, 6 * character.len_utf16()),
                _ => return Err(self.expected("an escape such as \\\\, \\n or \\u00e9")),
            },
        };
        self.offset += length;
        Ok(character)
    }

    /// One of a few words, in any letter case.
    pub fn choice<T: Copy>(&mut self, words: &[(&str, T)]) -> Result<T> {
        let found = self.string()?;
        match words.iter().find(|(word, _)| word.eq_ignore_ascii_case(found.trim())) {
            Some((_, value)) => Ok(*value),
            None => {
                let words: Vec<_> = words.iter().map(|(word, _)| *word).collect();
                bail!("{} is none of {}", quote(&found), words.join(", "))
            }
        }
    }

    /// Calls `element` at the start of each element of an array.
    #[inline]
    pub fn array(&mut self, mut element: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        if !self.eat(b'[') {
            return Err(self.expected("a list"));
        }
        if self.eat(b']') {
            return Ok(());
        }
        loop {
            element(self)?;
            if !self.eat(b',') {
                return if self.eat(b']') { Ok(()) } else { Err(self.expected("',' or ']'")) };
            }
        }
    }

    pub fn list<T>(&mut self, mut element: impl FnMut(&mut Self) -> Result<T>) -> Result<Vec<T>> {
        let mut list = Vec::new();
        self.array(|parser| element(parser).map(|value| list.push(value)))?;
        list.shrink_to_fit();
        Ok(list)
    }

    /// Calls `field` with each name of an object, at the start of its value. `field` must refuse
    /// unknown names, which keeps the search for repeated ones short.
    pub fn object(&mut self, mut field: impl FnMut(&mut Self, &str) -> Result<()>) -> Result<()> {
        let mut seen = Vec::new();
        self.members(|parser, name| {
            if seen.contains(&name) {
                bail!("the field {} is given twice", quote(&name));
            }
            field(parser, &name)?;
            seen.push(name);
            Ok(())
        })
    }

    /// Like [`object`](Self::object), where `field` tells whether it knew the name, and its errors
    /// get the name in front.
    pub fn fields(&mut self, mut field: impl FnMut(&mut Self, &str) -> Result<bool>) -> Result<()> {
        self.object(|parser, name| match field(parser, name) {
            Ok(true) => Ok(()),
            Ok(false) => Err(unknown_field(name)),
            Err(error) => Err(error.at(name)),
        })
    }

    /// Like [`object`](Self::object), with no check for repeated names.
    pub fn members(
        &mut self,
        mut field: impl FnMut(&mut Self, Cow<'a, str>) -> Result<()>,
    ) -> Result<()> {
        if !self.eat(b'{') {
            return Err(self.expected("an object"));
        }
        if self.eat(b'}') {
            return Ok(());
        }
        loop {
            let name = self.string()?;
            if !self.eat(b':') {
                return Err(self.expected("':'"));
            }
            field(self, name)?;
            if !self.eat(b',') {
                return if self.eat(b'}') { Ok(()) } else { Err(self.expected("',' or '}'")) };
            }
        }
    }

    /// Passes over any value.
    pub fn skip(&mut self) -> Result<()> {
        self.skip_at(0)
    }

    fn skip_at(&mut self, depth: usize) -> Result<()> {
        match self.peek() {
            _ if depth > MAX_DEPTH => bail!("values are nested more than {MAX_DEPTH} deep"),
            Some(b'{') => self.members(|parser, _| parser.skip_at(depth + 1)),
            Some(b'[') => self.array(|parser| parser.skip_at(depth + 1)),
            Some(b'"') => self.string().map(drop),
            Some(b't' | b'f') => self.bool().map(drop),
            _ if self.null() => Ok(()),
            _ => self.number().map(drop),
        }
    }
}

/// The inverse of [`Parser::choice`].
pub(super) fn word<T: PartialEq>(words: &[(&'static str, T)], value: T) -> &'static str {
    words.iter().find(|(_, other)| *other == value).map_or("", |(word, _)| word)
}

pub(super) fn unknown_field(name: &str) -> Error {
    Error::invalid(format!("unknown field {}", quote(name)))
}

pub(super) fn required<T>(value: Option<T>, name: &str) -> Result<T> {
    value.ok_or_else(|| Error::invalid(format!("the field \"{name}\" is missing")))
}
