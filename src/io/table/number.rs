//! Numbers with a decimal point or a decimal comma.

use crate::io::text;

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

    pub fn parse(self, cell: &str) -> Option<f64> {
        let (mark, other) = match self {
            Self::Point => match text::number(cell) {
                None => ('.', ','),
                number => return number,
            },
            Self::Comma => (',', '.'),
        };
        let (sign, cell) = cell.strip_prefix(['-', '−']).map_or(("", cell), |rest| ("-", rest));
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
