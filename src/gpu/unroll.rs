//! Unrolls the WGSL loops that are marked `// unroll`.
//!
//! Drivers keep an array in registers only if every index is a constant, and few of them unroll
//! the triangular loops of de Boor's algorithm on their own. A marked loop has the form
//! `for (var i = A; i < B; i++) {`, where A and B are sums of numbers, constants and outer counters.

use std::fmt::Write;

const MARK: &str = "// unroll";

/// `source` with its marked loops written out, except those that would take more than `most` copies
/// of their innermost body.
pub(super) fn unroll(source: &str, constants: &[(&str, i32)], most: usize) -> String {
    let mut output = String::new();
    expand(&source.lines().collect::<Vec<_>>(), constants, most, &mut output);
    output
}

/// Returns the number of innermost bodies that it wrote.
fn expand(mut lines: &[&str], names: &[(&str, i32)], most: usize, output: &mut String) -> usize {
    let mut bodies = 0;
    while let Some((line, rest)) = lines.split_first() {
        lines = rest;
        let Some((counter, start, end)) = header(line, names) else {
            writeln!(output, "{line}").expect("a string takes any text");
            continue;
        };
        let indent = line.len() - line.trim_start().len();
        let is_end = |other: &&str| other.len() == indent + 1 && other.ends_with('}');
        let length =
            rest.iter().position(is_end).expect("a marked loop ends at its own indentation");
        let (mut copies, mut count) = (String::new(), 0);
        for value in start..end {
            writeln!(copies, "{{ const {counter} = {value};").expect("a string takes any text");
            count +=
                expand(&rest[..length], &[names, &[(counter, value)]].concat(), most, &mut copies)
                    .max(1);
            copies.push_str("}\n");
        }
        if count <= most {
            output.push_str(&copies);
            bodies += count;
        } else {
            lines_as_they_are(&[&[*line], &rest[..=length]].concat(), output);
        }
        lines = &rest[length + 1..];
    }
    bodies
}

fn lines_as_they_are(lines: &[&str], output: &mut String) {
    output.extend(lines.iter().flat_map(|line| [*line, "\n"]));
}

fn header<'a>(line: &'a str, names: &[(&str, i32)]) -> Option<(&'a str, i32, i32)> {
    let mut clauses = line.strip_suffix(MARK)?.trim_start().strip_prefix("for (var ")?.split("; ");
    let (counter, start) = clauses.next()?.split_once(" = ")?;
    let (_, end) = clauses.next()?.split_once(" < ")?;
    Some((counter, sum(start, names)?, sum(end, names)?))
}

fn sum(text: &str, names: &[(&str, i32)]) -> Option<i32> {
    let (mut total, mut sign) = (0, 1);
    for word in text.split(' ') {
        match (word, names.iter().rfind(|(name, _)| *name == word)) {
            ("+", _) => sign = 1,
            ("-", _) => sign = -1,
            (_, Some((_, value))) => total += sign * value,
            _ => total += sign * word.parse::<i32>().ok()?,
        }
    }
    Some(total)
}
