//! The cells of a point file, whatever separates them.

use super::number;

/// Splits lines at one delimiter, or at white space, and reads the numbers in them.
pub struct Splitter {
    delimiter: Option<char>,
    quoted: csv_core::Reader,
}

impl Splitter {
    /// Takes the delimiter from a line of data. Beside `;`, `|` or a tab, a comma is decimal.
    pub fn like(line: &str) -> Self {
        let outside_quotes: String = line.trim().split('"').step_by(2).collect();
        let delimiter = [';', '\t', '|', ','].into_iter().find(|&c| outside_quotes.contains(c));
        let quoted =
            csv_core::ReaderBuilder::new().delimiter(delimiter.unwrap_or(' ') as u8).build();
        Self { delimiter, quoted }
    }

    /// The cells of a line, less the empty ones that spreadsheets leave at either end.
    pub fn split(&mut self, line: &str) -> Vec<String> {
        let mut cells: Vec<String> = Vec::new();
        let line = format!("{line}\n");
        let (mut input, mut cell) = (line.as_bytes(), vec![0; line.len()]);
        self.quoted.reset();
        while !input.is_empty() {
            let (_, read, written) = self.quoted.read_field(input, &mut cell);
            cells.push(
                String::from_utf8_lossy(&cell[..written]).trim().trim_matches('"').to_owned(),
            );
            input = &input[read..];
        }
        let first = cells.iter().position(|cell| !cell.is_empty()).unwrap_or(0);
        let end = cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1);
        cells
            .drain(first..end)
            .filter(|cell| self.delimiter.is_some() || !cell.is_empty())
            .collect()
    }

    /// Whether a line of words and numbers above the data is a title, such as `Design, 2026`, and
    /// not a faulty point: it starts with a word, and is not as wide as the data.
    pub fn is_title(&mut self, cells: &[String], data: Option<&str>) -> bool {
        cells[0].starts_with(char::is_alphabetic)
            && cells.len() != self.split(data.unwrap_or_default()).len()
    }

    pub fn number(&self, cell: &str) -> Result<f64, String> {
        let Some((whole, fraction)) = cell.split_once(',') else {
            return number::parse_finite(cell);
        };
        let digits = whole.trim_start_matches(['+', '-']);
        let could_be_thousands =
            fraction.len() == 3 && (1..=3).contains(&digits.len()) && !digits.starts_with('0');
        if could_be_thousands && self.delimiter != Some(';') {
            return Err(format!(
                "`{cell}` is ambiguous: write {whole}.{fraction} or {whole}{fraction}"
            ));
        }
        number::parse_finite(&format!("{whole}.{fraction}")).or_else(|_| number::parse_finite(cell))
    }
}
