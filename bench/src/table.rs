//! Printing Markdown tables.

pub fn print(title: &str, header: &[&str], rows: &[Vec<String>]) {
    let header: Vec<String> = header.iter().map(|&name| name.to_owned()).collect();
    let width = |column: usize| {
        rows.iter().chain([&header]).map(|row| row[column].len()).max().unwrap_or(0)
    };
    let rule: Vec<String> = (0..header.len()).map(|column| "-".repeat(width(column))).collect();
    println!("\n{title}\n");
    for row in [&header, &rule].into_iter().chain(rows) {
        let cells: Vec<String> = row
            .iter()
            .enumerate()
            .map(|(column, cell)| format!("{cell:0$}", width(column)))
            .collect();
        println!("| {} |", cells.join(" | "));
    }
}
