//! The forest plots: a pair by each factor, and the effect of each setting.

use super::comparison::{Comparison, Verdict};
use super::data::ReportData;
use super::difference::{Difference, over_families};
use super::factor::heading;
use super::figure::Figure;
use super::figure::forest::{self, Line, Section};
use super::findings::{Findings, Question};
use super::names::{PrintedNames, printed, printed_phrase};
use super::pairs::{full_name, notes_on, setting_of};
use super::table::{Cell, Column, ColumnKind, Table};

/// The most lines that fit a page. The tables have all.
const MAX_LINES: usize = 48;

const LEGEND: &str = "Bars are 95% intervals, a filled marker is significant after Holm's correction, and the band is the margin of equivalence.";

/// A forest plot, not yet drawn.
pub struct Forest {
    title: &'static str,
    axis: String,
    notes: Vec<String>,
    sections: Vec<Section>,
    margin: f64,
}

fn line(label: &str, difference: Difference) -> Line {
    Line {
        label: label.into(),
        estimate: difference.mean,
        is_significant: difference.leader().is_some(),
    }
}

/// Adds a line to the last section if that has this heading, and otherwise to a new one.
fn add(sections: &mut Vec<Section>, heading: &str, line: Line) {
    match sections.last_mut() {
        Some(last) if last.heading == heading => last.lines.push(line),
        _ => sections.push(Section {
            heading: heading.into(),
            lines: vec![line],
        }),
    }
}

pub fn effects(data: &ReportData, findings: &Findings, names: &PrintedNames) -> Forest {
    let mut sections = Vec::new();
    for effect in &findings.effects {
        if let Some(difference) = effect.difference.filter(|_| has_verdict(effect)) {
            let (method, setting) = (effect.groups[0].label("method"), setting_of(effect));
            let method = printed(names, method);
            let [value, first] = [0, 1].map(|side| printed(names, effect.name(side)));
            let title = format!(
                "{method}: {} against {first}",
                printed(names, heading(setting))
            );
            add(&mut sections, &title, line(value, difference));
        }
    }
    let explanation = "Each value against the first, with the other settings held equal.";
    let notes = notes_on(data, &Vec::from_iter(&findings.effects));
    Forest {
        title: "The effect of each setting",
        axis: "change in mean gap; left is better".into(),
        notes: [vec![explanation.into(), LEGEND.into()], notes].concat(),
        sections,
        margin: findings.margin,
    }
}

fn has_verdict(comparison: &Comparison) -> bool {
    comparison.verdict() != Verdict::Withheld
}

/// The first pair of methods that is put in words, or failing that, the first pair of any kind.
pub fn leading_pair<'f, 'a>(findings: &'f Findings<'a>) -> Option<&'f Comparison<'a>> {
    let headlines = findings.headlines.iter();
    headlines
        .filter(|headline| has_verdict(&headline.comparison))
        .min_by_key(|headline| !matches!(headline.question, Question::Methods(_)))
        .map(|headline| &headline.comparison)
}

pub fn by_factor(data: &ReportData, chosen: Option<&Comparison>, names: &PrintedNames) -> Forest {
    let [first, second] = chosen.map_or_else(Default::default, |comparison| {
        let name = |group| printed_phrase(names, &full_name(group));
        comparison.groups.each_ref().map(name)
    });
    let explanation = format!("The mean gap of {first} less that of {second}.");
    let notes = notes_on(data, chosen.as_slice());
    Forest {
        title: "A pair by family, size, sense and setting",
        axis: format!("difference; left favours {first}"),
        notes: [vec![explanation, LEGEND.into()], notes].concat(),
        sections: chosen.map_or(Vec::new(), |pair| sections_of(pair, names)),
        margin: chosen.map_or(0.0, |pair| pair.margin),
    }
}

fn sections_of(comparison: &Comparison, names: &PrintedNames) -> Vec<Section> {
    let mut sections = Vec::new();
    if let Some(whole) = comparison.difference {
        add(&mut sections, "all", line("over problems", whole));
    }
    if let Some((_, estimate)) = over_families(&comparison.subgroups) {
        let line = Line {
            label: "over families".into(),
            estimate,
            is_significant: estimate
                .interval
                .is_some_and(|[low, high]| low * high > 0.0),
        };
        add(&mut sections, "all", line);
    }
    for part in &comparison.subgroups {
        let line = line(printed(names, part.value), part.difference);
        add(&mut sections, printed(names, heading(part.factor)), line);
    }
    sections
}

impl Forest {
    /// With its own title and label of x, unless `words` has others.
    pub fn draw(mut self, words: [Option<&str>; 2], width: Option<f64>) -> Figure {
        let (title, axis) = (
            words[0].unwrap_or(self.title),
            words[1].unwrap_or(&self.axis),
        );
        let coordinates = coordinates(&self.sections);
        if coordinates.rows.len() > MAX_LINES {
            self.notes.push(format!(
                "Only the first {MAX_LINES} lines are drawn; the CSV has all."
            ));
        }
        let mut room = MAX_LINES;
        for section in &mut self.sections {
            section.lines.truncate(room);
            room -= section.lines.len();
        }
        self.sections.retain(|section| !section.lines.is_empty());
        Figure {
            name: String::new(),
            title: title.into(),
            caption: self.notes.join(" "),
            svg: forest::draw(title, axis, &self.sections, self.margin, width),
            coordinates,
        }
    }
}

fn coordinates(sections: &[Section]) -> Table {
    let mut table = Table {
        columns: vec![
            Column::new("section", "section", ColumnKind::Label),
            Column::new("value", "value", ColumnKind::Label),
            Column::new("mean_difference", "mean difference", ColumnKind::Number).with_interval(),
        ],
        ..Table::default()
    };
    for section in sections {
        for line in &section.lines {
            table.rows.push(vec![
                Cell::from(section.heading.as_str()),
                line.label.as_str().into(),
                Some(line.estimate).into(),
            ]);
        }
    }
    table
}
