//! The heuristics in order.

use super::accuracy::mean_gap;
use super::comparison::{Comparison, Verdict};
use super::data::ReportData;
use super::findings::Findings;
use super::group::RunGroup;
use super::layout::Layout;
use super::pool::Pool;
use super::table::{Column, ColumnKind, Table};

/// One ranking, with a letter for each stretch of it in which no method is ahead of another (the
/// lines display; see Piepho, 2004, Journal of Computational and Graphical Statistics 13).
pub fn ranking(data: &ReportData, findings: &Findings) -> Table {
    let methods = &findings.heuristics;
    let names: Vec<&str> = methods.iter().map(|each| each.label("method")).collect();
    let are_apart = |a: usize, b: usize| {
        findings.pairs.iter().any(|pair: &Comparison| {
            let is_theirs = (0..2).all(|side| [names[a], names[b]].contains(&pair.name(side)));
            is_theirs && matches!(pair.verdict(), Verdict::Ahead(_))
        })
    };
    let mut rows = Vec::new();
    for (method, letters) in methods.iter().zip(letters(names.len(), are_apart)) {
        let name = method.label("method");
        rows.push(vec![
            name.into(),
            mean_gap(method).into(),
            letters.as_str().into(),
        ]);
    }
    let layout = Layout {
        title: "The heuristics in order",
        keys: &["method"],
        columns: vec![
            Column::new("mean_gap", "mean gap", ColumnKind::Number).with_interval(),
            Column::new("groups", "groups", ColumnKind::Label),
        ],
        explanation: "An unsolved run counts as 1. Of methods that share a letter, none is ahead of another in the table paired.".into(),
    };
    let ranked = RunGroup::all(data).having("method", |name| names.contains(&name));
    layout.with_rows(rows, Pool::of(&ranked, &["method"]).notes())
}

fn letters(count: usize, are_apart: impl Fn(usize, usize) -> bool) -> Vec<String> {
    let mut letters = vec![Vec::new(); count];
    let (mut end, mut groups) = (0, 0_u32);
    for start in 0..count {
        let before = end;
        while end < count && !(start..end).any(|other| are_apart(other, end)) {
            end += 1;
        }
        // A stretch that ends where the last one did lies within it.
        if end > before {
            let letter = ('a'..='z').nth(groups as usize);
            groups += 1;
            for own in &mut letters[start..end] {
                own.push(letter.map_or(groups.to_string(), String::from));
            }
        }
    }
    letters.iter().map(|own| own.join(" ")).collect()
}

#[cfg(test)]
mod tests {
    #[test]
    fn methods_that_are_apart_share_no_letter() {
        let are_apart = |a: usize, b: usize| b - a > 1 || b == 3;
        assert_eq!(super::letters(4, are_apart), ["a", "a b", "b", "c"]);
        assert_eq!(super::letters(3, |_, _| false), ["a", "a", "a"]);
    }
}
