//! What the titles of a table's columns mean.

use std::collections::HashMap;

use super::rows::Rows;

const AXES: [&str; 3] = [
    "x easting east longitude lon lng long rechtswert",
    "y northing north latitude lat hochwert",
    "z elevation elev height altitude alt ele höhe",
];

/// The titles of columns that tell the curves apart, the surest first.
const CURVES: &str = "polyline curve strand streamline track trajectory path contour spline series \
    line group name label layer id segment seg shape part feature object trace stroke route trip \
    tract fiber fibre particle polygon ring loop section profile";

/// The titles of columns whose text says something about a point, and not which curve it is on.
const REMARKS: &str = "time date datetime timestamp utc note notes comment comments remark remarks";

/// Words that may stand beside the one that matters in a title, as in `pos_x` and `curve id`.
const FILLERS: &str =
    "pos position coord coordinate point points axis value id name no number index mm cm m in px";

/// More of them, for a title that is not understood without.
const LOOSE_FILLERS: &str = "nr num idx coords";

fn is_among(words: &str, word: &str) -> bool {
    words.split(' ').any(|known| known == word)
}

/// A row, taken as a header.
pub(super) struct Titles {
    /// As they are written.
    pub names: Vec<String>,
    /// The word that matters in each, in lower case: `X (mm)` gives `x`.
    keys: Vec<String>,
    /// Whether other columns could have been x and y too.
    pub has_rivals: bool,
}

impl Titles {
    /// With `loose`, x and y may share any other words, as `gaze_x` and `gaze_y` do.
    pub fn of(rows: &Rows, loose: bool) -> Self {
        // Between spaces, a comment's mark and a unit in brackets are no columns.
        let is_column = |cell: &&str| {
            rows.delimiter != ' '
                || !(["#", "//", "%"].contains(cell) || cell.starts_with(['(', '[']))
        };
        let cells = rows.cells.iter().map(|cell| &**cell).filter(is_column);
        let mut names: Vec<_> = cells.map(String::from).collect();
        if let Some(first) = names.first_mut().filter(|_| rows.is_comment()) {
            *first = first.trim_start_matches(['#', '/', '%', ' ']).into();
        }
        let keys = names.iter().map(|name| key(&words(name, false), FILLERS)).collect();
        let mut titles = Self { names, keys, has_rivals: false };
        if loose {
            titles.loosen();
        }
        titles
    }

    /// Gives the keys x, y and z to the first columns that differ in only their axis.
    fn loosen(&mut self) {
        let mut families: HashMap<_, [Option<usize>; 3]> = HashMap::new();
        for (column, name) in self.names.iter().enumerate() {
            let mut words = words(name, true);
            let axis = match &words.join(" ")[..] {
                // ParaView's, and a surveyor's.
                "points 0" | "e" => Some((words.len() - 1, 0)),
                "points 1" | "n" => Some((words.len() - 1, 1)),
                "points 2" | "h" => Some((words.len() - 1, 2)),
                _ => words.iter().enumerate().find_map(|(place, word)| {
                    Some((place, AXES.iter().position(|names| is_among(names, word))?))
                }),
            };
            if let Some((place, axis)) = axis {
                words.remove(place);
                families.entry(words).or_default()[axis].get_or_insert(column);
            }
        }
        families.retain(|_, [x, y, _]| x.is_some() && y.is_some());
        self.has_rivals = families.len() > 1;
        for (column, key) in families.into_values().min().into_iter().flatten().zip(["x", "y", "z"])
        {
            if let Some(column) = column {
                self.keys[column] = key.into();
            }
        }
    }

    /// The columns with this key.
    pub fn called(&self, key: &str) -> impl Iterator<Item = usize> {
        (0..self.keys.len()).filter(move |column| self.keys[*column] == key)
    }

    /// The keys of x, y and z, for as long as there is one.
    pub fn axes(&self) -> impl Iterator<Item = &'static str> {
        AXES.iter().map_while(|names| names.split(' ').find(|n| self.called(n).next().is_some()))
    }

    /// The columns that may tell the curves apart, the surest first.
    pub fn curves(&self) -> Vec<usize> {
        let fillers = format!("{FILLERS} {LOOSE_FILLERS}");
        let loose: Vec<_> = self.names.iter().map(|n| key(&words(n, true), &fillers)).collect();
        let find = |keys: &[String]| -> Vec<usize> {
            CURVES.split(' ').filter_map(|title| keys.iter().position(|key| key == title)).collect()
        };
        [find(&self.keys), find(&loose)].concat()
    }

    pub fn is_remark(&self, column: usize) -> bool {
        words(&self.names[column], true).iter().any(|word| is_among(REMARKS, word))
    }
}

/// The words of a title before its unit, in lower case. With `loose`, `posX` and `xpos` are two.
fn words(title: &str, loose: bool) -> Vec<String> {
    let (mut spaced, mut follows_lower) = (String::new(), false);
    for character in title.chars().take_while(|character| !['(', '['].contains(character)) {
        if loose && follows_lower && character.is_uppercase() {
            spaced.push(' ');
        }
        follows_lower = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    let mut words = Vec::new();
    for word in spaced.split(|c: char| !c.is_alphanumeric()).filter(|word| !word.is_empty()) {
        let mut fillers = FILLERS.split(' ').filter(|_| loose);
        let glued = fillers.find_map(|filler| {
            let rest = word.strip_prefix(filler).or(word.strip_suffix(filler))?;
            let is_known = is_among("x y z", rest) || is_among(CURVES, rest);
            (is_known && filler.len() > 1).then_some([filler, rest])
        });
        words.extend(glued.as_ref().map_or(&[word][..], |both| both).iter().map(|w| w.to_string()));
    }
    words
}

fn key(words: &[String], fillers: &str) -> String {
    let mut main = words.iter().filter(|word| !is_among(fillers, word));
    match (main.next(), main.next()) {
        (Some(word), None) => word.clone(),
        _ => words.join(" "),
    }
}
