//! Specialises WGSL as text: unrolls the loops that are marked `// unroll`, and drops the lines that
//! are marked `// if` with flags that a shader does not have.
//!
//! Drivers keep an array in registers only if every index is a constant, and few of them unroll
//! the triangular loops of de Boor's algorithm on their own. A marked loop has the form
//! `for (var i = A; i < B; i++) {`, where A and B are sums of numbers, constants and outer counters.
//! One that is marked `// unroll if short` stays a loop if it has many turns.

const MARK: &str = "// unroll";
const SHORT: i32 = 3;

/// `source` without the lines that end in `// if A B`, where `has` neither flag. WGSL has no other
/// way to leave out a field, and a statement that is gone costs no compiler any time.
pub(crate) fn select_lines(source: &str, has: impl Fn(&str) -> bool) -> String {
    let is_kept = |line: &&str| {
        line.split_once(" // if ").is_none_or(|(_, flags)| flags.split(' ').any(&has))
    };
    source.lines().filter(is_kept).flat_map(|line| [line, "\n"]).collect()
}

/// `source` with its marked loops written out.
pub(crate) fn unroll(source: &str, constants: &[(&str, i32)]) -> String {
    let mut output = String::new();
    expand(&source.lines().collect::<Vec<_>>(), constants, &mut output);
    output
}

fn expand(mut lines: &[&str], names: &[(&str, i32)], output: &mut String) {
    while let Some((line, rest)) = lines.split_first() {
        lines = rest;
        let Some((counter, start, end)) = header(line, names) else {
            output.extend([line, "\n"]);
            continue;
        };
        let indent = line.len() - line.trim_start().len();
        let is_end = |other: &&str| other.len() == indent + 1 && other.ends_with('}');
        let length =
            rest.iter().position(is_end).expect("a marked loop ends at its own indentation");
        for value in start..end {
            output.push_str(&format!("{{ const {counter} = {value};\n"));
            expand(&rest[..length], &[names, &[(counter, value)]].concat(), output);
            output.push_str("}\n");
        }
        lines = &rest[length + 1..];
    }
}

fn header<'a>(line: &'a str, names: &[(&str, i32)]) -> Option<(&'a str, i32, i32)> {
    let (line, most) =
        line.strip_suffix(" if short").map_or((line, i32::MAX), |line| (line, SHORT));
    let mut clauses = line.strip_suffix(MARK)?.trim_start().strip_prefix("for (var ")?.split("; ");
    let (counter, start) = clauses.next()?.split_once(" = ")?;
    let (_, end) = clauses.next()?.split_once(" < ")?;
    let (start, end) = (sum(start, names)?, sum(end, names)?);
    (end - start <= most).then_some((counter, start, end))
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
