//! Tables that read well in a terminal and in Markdown.

/// The first row is the heading. The first `labels` columns are set left, and the figures right.
pub fn markdown(labels: usize, rows: &[Vec<String>]) -> String {
    let cell = |row: &Vec<String>, column: usize| {
        row.get(column).map_or_else(|| "-".into(), |text| text.replace('|', "\\|"))
    };
    let width = |column| rows.iter().map(|row| cell(row, column).chars().count()).fold(3, Ord::max);
    let widths: Vec<_> = (0..rows[0].len()).map(width).collect();
    let line = |text: &dyn Fn(usize, usize) -> String| {
        let cells: Vec<_> =
            (0..).zip(&widths).map(|(column, &width)| text(column, width)).collect();
        format!("| {} |\n", cells.join(" | "))
    };
    let mut lines = rows.iter().map(|row| {
        line(&|column, width| match column < labels {
            true => format!("{:width$}", cell(row, column)),
            false => format!("{:>width$}", cell(row, column)),
        })
    });
    let rule =
        line(&|column, width| "-".repeat(width - 1) + ["-", ":"][usize::from(column >= labels)]);
    lines.next().into_iter().chain([rule]).chain(lines).collect()
}

/// Three significant digits, and all those before the point.
pub fn figure(value: f64) -> String {
    let decimals = if value > 0.0 { (2.0 - value.log10().floor()).clamp(0.0, 9.0) } else { 0.0 };
    format!("{value:.*}", decimals as usize)
}
