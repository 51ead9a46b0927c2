//! Numbers with a decimal point or a decimal comma.

use std::borrow::Cow;

use crate::io::reading::text;

/// What may stand between groups of thousands, besides the mark that is not the decimal one.
const SEPARATORS: [char; 5] = [' ', '\u{a0}', '\u{202f}', '\'', '’'];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Mark {
    Point,
    Comma,
}

impl Mark {
    pub fn name(self) -> &'static str {
        match self {
            Self::Point => "point",
            Self::Comma => "comma",
        }
    }

    /// Whether the cell is a whole number with this mark, and a fraction with the other.
    pub fn doubts(self, cell: &str) -> bool {
        let other = if self == Self::Point { b',' } else { b'.' };
        cell.bytes().nth_back(3) == Some(other)
            && matches!(Evidence::of(cell), Evidence::Ambiguous(_))
    }

    #[inline]
    pub fn parse(self, cell: &str) -> Option<f64> {
        let plain = if self == Self::Point { text::number(cell) } else { None };
        plain.or_else(|| self.parse_formatted(&respelt(cell)?))
    }

    fn parse_formatted(self, cell: &str) -> Option<f64> {
        let (mark, other) = if self == Self::Point { ('.', ',') } else { (',', '.') };
        let (sign, cell) = cell.strip_prefix('-').map_or(("", cell), |rest| ("-", rest));
        let (whole, rest) = cell.split_at(cell.find([mark, 'e', 'E']).unwrap_or(cell.len()));
        let mut groups = whole.split(|c| c == other || SEPARATORS.contains(&c));
        let mut plain = format!("{sign}{}", groups.next()?);
        let leads_groups = (1..=3).contains(&(plain.len() - sign.len())) && !whole.starts_with('0');
        for group in groups {
            if !leads_groups || group.len() != 3 {
                return None;
            }
            plain.push_str(group);
        }
        if rest.contains(other) {
            return None;
        }
        text::number(&(plain + &rest.replace(',', ".")))
    }
}

/// The cell with ASCII digits, a hyphen in front if it is negative, and `e` for Fortran's `D`.
/// `None` if it is plainly no number.
fn respelt(cell: &str) -> Option<Cow<'_, str>> {
    if cell.starts_with(char::is_alphabetic) {
        return None;
    }
    let narrow = |character: char| match character {
        '−' | '–' => '-',
        '！'..='～' => char::from_u32(u32::from(character) - 0xfee0).unwrap_or(character),
        _ => character,
    };
    let mut cell: Cow<str> =
        if cell.is_ascii() { cell.into() } else { cell.chars().map(narrow).collect() };
    // As accountants write them.
    let bracketed = cell.strip_prefix('(').and_then(|rest| rest.strip_suffix(')'));
    if let Some(digits) = bracketed.or(cell.strip_suffix('-')) {
        cell = format!("-{digits}").into();
    }
    if let Some((digits, exponent)) = cell.split_once(['D', 'd'])
        && digits.contains('.')
        && exponent.starts_with(['+', '-'])
    {
        cell = format!("{digits}e{exponent}").into();
    }
    Some(cell)
}

/// Whether the cell says, as some program would, that there is no number.
pub(super) fn is_missing(cell: &str) -> bool {
    let words = ["nan", "nan(ind)", "1.#qnan", "1.#ind", "na", "n/a", "#n/a", "null", "none"];
    words.iter().any(|word| word.eq_ignore_ascii_case(cell.trim_start_matches(['+', '-'])))
}

/// Whether the cell starts with a time of day or a date in figures.
pub(super) fn is_time(cell: &str) -> bool {
    let is_digits =
        |part: &str| (1..=4).contains(&part.len()) && part.bytes().all(|b| b.is_ascii_digit());
    let start = cell.split([' ', 'T']).next().unwrap_or_default();
    let is_clock = start
        .split_once(':')
        .is_some_and(|(hours, rest)| is_digits(hours) && rest.get(..2).is_some_and(is_digits));
    let is_date = |mark: char| {
        let mut parts = start.split(mark);
        matches!(
            [(); 4].map(|()| parts.next().filter(|part| is_digits(part)).map(str::len)),
            [Some(4), Some(1 | 2), Some(1 | 2), None]
                | [Some(1 | 2), Some(1 | 2), Some(2 | 4), None]
        )
    };
    is_clock || ['-', '/', '.'].into_iter().any(is_date)
}

pub(super) fn is_number(cell: &str) -> bool {
    Mark::Point.parse(cell).or_else(|| Mark::Comma.parse(cell)).is_some()
}

/// What a cell tells about its file's decimal mark.
pub(super) enum Evidence {
    Nothing,
    For(Mark),
    /// As 1,234 does, it reads as a fraction with this mark and as thousands with the other.
    Ambiguous(Mark),
}

impl Evidence {
    pub fn of(cell: &str) -> Self {
        if !cell.contains(['.', ',']) {
            return Self::Nothing;
        }
        match (Mark::Point.parse(cell), Mark::Comma.parse(cell)) {
            (Some(_), None) => Self::For(Mark::Point),
            (None, Some(_)) => Self::For(Mark::Comma),
            (Some(_), Some(_)) => {
                Self::Ambiguous(if cell.contains('.') { Mark::Point } else { Mark::Comma })
            }
            (None, None) => Self::Nothing,
        }
    }
}
