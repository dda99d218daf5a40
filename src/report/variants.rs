//! A method that is swept over many combinations of settings: their ranking, and the winner.
//!
//! The best of many looks better than it is on the problems that chose it. So variants are ranked on
//! one half of the problems, and their figures come from the other.

use super::accuracy::mean_gap;
use super::comparison::{Comparison, compare};
use super::data::ReportData;
use super::factor::heading;
use super::group::RunGroup;
use super::matching::matched;
use super::pool::notes;
use super::stats::Estimate;
use super::table::{Cell, Column, ColumnKind, Table};

/// Fewer variants than this are told apart well enough by their pairs.
const LEAST_VARIANTS: usize = 4;

pub struct Variant<'a> {
    pub runs: RunGroup<'a>,
    /// The mean gap on the half that ranks.
    pub choosing: f64,
    pub held_out: Estimate,
}

/// The variants of one method.
pub struct Ranking<'a> {
    pub method: &'a str,
    pub settings: Vec<&'a str>,
    /// The best first.
    pub variants: Vec<Variant<'a>>,
    /// On the held-out half, the winner against the study's first variant, or against the
    /// runner-up if the first has won.
    pub winner: Comparison<'a>,
    pub has_first_won: bool,
}

impl<'a> Ranking<'a> {
    /// `None` if the method has few variants, or only the values of one number, which have an order.
    pub fn of(method: &RunGroup<'a>, margin: f64) -> Option<Self> {
        // How a problem is written is no part of a method, and two of the ways give the answer away.
        let mut settings = method.data.swept(&["rewrite"]);
        settings.retain(|setting| method.sweeps(setting));
        let is_number = |value: &&str| value.parse::<f64>().is_ok();
        if matches!(settings[..], [only] if method.values(only).iter().all(is_number)) {
            return None;
        }
        let combinations = matched(&method.scored().partition(&settings));
        if combinations.len() < LEAST_VARIANTS {
            return None;
        }
        let mut variants = Vec::new();
        for runs in &combinations {
            variants.push(Variant {
                choosing: mean_gap(&runs.half(false))?.value,
                held_out: mean_gap(&runs.half(true))?,
                runs: runs.clone(),
            });
        }
        variants.sort_by(|a, b| a.choosing.total_cmp(&b.choosing));

        // Strata are numbered as their rows come, which is in the order of the study.
        let place = |runs: &&RunGroup| runs.slot(&runs.members[0]).stratum;
        let (best, first) = (&variants[0].runs, combinations.iter().min_by_key(place)?);
        let has_first_won = best.key == first.key;
        let rival = if has_first_won {
            &variants[1].runs
        } else {
            first
        };
        Some(Self {
            method: method.label("method"),
            winner: compare(&[[best.half(true), rival.half(true)]], margin).pop()?,
            has_first_won,
            settings,
            variants,
        })
    }

    /// On the held-out half, the winner against another method at the winner's settings.
    pub fn against(&self, method: &str, margin: f64) -> Option<Comparison<'a>> {
        let winner = self.variants[0].runs.half(true);
        let methods = RunGroup::all(winner.data).half(true).split(&["method"]);
        let mut rival = methods
            .into_iter()
            .find(|runs| runs.label("method") == method)?;
        for setting in &self.settings {
            let chosen = winner.label(setting);
            rival = rival.having(setting, |value| {
                chosen.is_empty() || value.is_empty() || value == chosen
            });
        }
        compare(&[[winner, rival]], margin).pop()
    }
}

pub fn table(data: &ReportData, rankings: &[Ranking]) -> Table {
    let mut settings = data.swept(&[]);
    settings.retain(|name| rankings.iter().any(|each| each.settings.contains(name)));
    let mut columns = vec![
        Column::new("method", "method", ColumnKind::Label),
        Column::new("rank", "rank", ColumnKind::Count),
    ];
    for setting in &settings {
        columns.push(Column::new(setting, heading(setting), ColumnKind::Label));
    }
    columns.extend([
        Column::new("unsolved", "unsolved", ColumnKind::Count),
        Column::new("mean_gap_choosing", "choosing half", ColumnKind::Number),
        Column::new("mean_gap_held_out", "held-out half", ColumnKind::Number).with_interval(),
    ]);
    let (mut rows, mut groups) = (Vec::new(), Vec::new());
    for ranking in rankings {
        for (rank, variant) in (1_usize..).zip(&ranking.variants) {
            let runs = &variant.runs;
            let mut row = vec![ranking.method.into(), rank.into()];
            row.extend(settings.iter().map(|name| Cell::from(runs.label(name))));
            row.extend([
                Cell::from(runs.runs().filter(|run| run.is_unsolved()).count()),
                Some(variant.choosing).into(),
                Some(variant.held_out).into(),
            ]);
            rows.push(row);
            groups.push(runs);
        }
    }
    let explanation = "Mean gaps, in which an unsolved run counts as 1, on the problems that every variant has. The ranks come from the choosing half alone, so quote the held-out half, which the choice has not flattered.";
    Table {
        title: "Variants ranked".into(),
        columns,
        rows,
        notes: [vec![explanation.into()], notes(data, &groups)].concat(),
        ..Table::default()
    }
}
