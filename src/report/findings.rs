//! The questions that a study's sweep asks, and the comparisons that answer them.

use super::accuracy::mean_gap;
use super::baseline::Baseline;
use super::comparison::{Comparison, Verdict, compare};
use super::data::ReportData;
use super::group::RunGroup;
use super::pool::Pool;
use super::variants::Ranking;
use crate::methods::Builtin;
use crate::methods::external::SolverName;
use crate::status::Status;

const EXACT: [Builtin; 3] = [Builtin::Simplex, Builtin::Clarabel, Builtin::Highs];

/// An answer within this gap is optimal, as for the status `optimal`.
const OPTIMAL_GAP: f64 = 1e-6;

/// The share of its answers that an exact solver has optimal. Real ones miss now and then.
const EXACT_SHARE: f64 = 0.9;

/// The most methods of which the effect of a setting is put in words. The table has all.
const QUOTED_METHODS: usize = 2;

/// With fewer values of a single setting than this, what is said of the setting says it all.
const QUOTED_VARIANTS: usize = 8;

/// A comparison that is put in words.
pub struct Headline<'a> {
    pub question: Question,
    pub comparison: Comparison<'a>,
}

#[derive(Debug, Clone, Copy)]
pub enum Question {
    /// Which is the best variant, in the ranking with this place?
    Variants(usize),
    /// How does that best variant fare against another method?
    Winner(usize),
    /// Does a setting matter? The most telling of this many other values stands against the first.
    Setting(usize),
    /// Which of two methods, chosen as these words say, is better?
    Methods(&'static str),
}

pub struct Findings<'a> {
    pub margin: f64,
    /// Every method against every later one.
    pub pairs: Vec<Comparison<'a>>,
    /// Each value of each swept setting against its first, for each method.
    pub effects: Vec<Comparison<'a>>,
    pub rankings: Vec<Ranking<'a>>,
    pub exact: Vec<&'a str>,
    /// The methods that are not exact and have results, from the least mean gap.
    pub heuristics: Vec<RunGroup<'a>>,
    /// What the sweep asks, and then how the methods compare.
    pub headlines: Vec<Headline<'a>>,
}

impl<'a> Findings<'a> {
    pub fn of(data: &'a ReportData, margin: f64) -> Self {
        let all = RunGroup::all(data);
        let methods = all.split(&["method"]);
        let exact = methods.iter().filter(|method| is_exact(method));
        let exact: Vec<&str> = exact.map(|method| method.label("method")).collect();
        let mut effects = Vec::new();
        for setting in data.swept(&[]) {
            let mut pairs = Baseline::First.pairs(&all, &["method"], setting);
            let swept: Vec<&str> = methods
                .iter()
                .filter(|method| method.sweeps(setting))
                .map(|method| method.label("method"))
                .collect();
            pairs.retain(|[first, _]| swept.contains(&first.label("method")));
            effects.extend(pairs);
        }
        let mut findings = Self {
            margin,
            pairs: compare(&Baseline::Every.pairs(&all, &[], "method"), margin),
            effects: compare(&effects, margin),
            rankings: methods
                .iter()
                .filter_map(|method| Ranking::of(method, margin))
                .collect(),
            heuristics: by_mean_gap(&all.having("method", |name| !exact.contains(&name))),
            exact,
            headlines: Vec::new(),
        };
        findings.ask_of_variants();
        findings.ask_of_settings(data);
        findings.ask_of_methods();
        findings
    }

    fn ask_of_variants(&mut self) {
        let is_large = |(_, ranking): &(usize, &Ranking)| {
            ranking.settings.len() > 1 || ranking.variants.len() >= QUOTED_VARIANTS
        };
        let large = self.rankings.iter().enumerate().filter(is_large);
        for (k, ranking) in large.take(QUOTED_METHODS) {
            self.headlines.push(Headline {
                question: Question::Variants(k),
                comparison: ranking.winner.clone(),
            });
            let mut others = self.heuristics.iter().map(|method| method.label("method"));
            let rival = others.find(|&name| name != ranking.method);
            if let Some(comparison) = rival.and_then(|rival| ranking.against(rival, self.margin)) {
                self.headlines.push(Headline {
                    question: Question::Winner(k),
                    comparison,
                });
            }
        }
    }

    /// The settings that have a verdict come first.
    fn ask_of_settings(&mut self, data: &ReportData) {
        let first = self.headlines.len();
        for setting in data.swept(&[]) {
            let of_setting = |each: &&Comparison| !each.groups[0].label(setting).is_empty();
            let effects: Vec<&Comparison> = self.effects.iter().filter(of_setting).collect();
            let by_method = effects.chunk_by(|a, b| a.groups[0].key[0] == b.groups[0].key[0]);
            for values in by_method.take(QUOTED_METHODS) {
                // The best value if it is ahead; failing that, the worst if it is behind, and
                // otherwise the one that differs most.
                let mut ranked = values.to_vec();
                ranked.sort_by(|a, b| gain(b).total_cmp(&gain(a)));
                let with = |verdict| move |each: &&&Comparison| each.verdict() == verdict;
                let best = ranked.iter().find(with(Verdict::Ahead(0)));
                let best = best
                    .or(ranked.iter().rfind(with(Verdict::Ahead(1))))
                    .or(ranked
                        .iter()
                        .rev()
                        .max_by(|a, b| size(a).total_cmp(&size(b))));
                self.headlines.extend(best.map(|&best| Headline {
                    question: Question::Setting(values.len()),
                    comparison: best.clone(),
                }));
            }
        }
        self.headlines[first..].sort_by_key(|each| each.comparison.verdict() == Verdict::Withheld);
    }

    /// An exact solver is never set against a heuristic, since the outcome is no news.
    fn ask_of_methods(&mut self) {
        let names = self.heuristics.iter().map(|method| method.label("method"));
        let names: Vec<&str> = names.collect();
        let (mqcia, qcia) = (Builtin::Mqcia.name(), Builtin::Qcia.name());
        let mut wanted = Vec::new();
        if let Some(&own) = names.iter().find(|name| name.parse::<Builtin>().is_err()) {
            wanted.push(("Against the paper's method", [own, mqcia]));
            if let Some(&rival) = names.iter().find(|&&name| name != own) {
                wanted.push(("Against the best of the other heuristics", [own, rival]));
            }
        }
        wanted.push(("Of the paper's two methods", [mqcia, qcia]));
        match (&names[..], &self.exact[..]) {
            (&[first, second, ..], _) => {
                wanted.push(("Of the two heuristics with the least gaps", [first, second]));
            }
            ([], &[first, second, ..]) => wanted.push(("Of the exact solvers", [first, second])),
            _ => {}
        }
        let mut said = Vec::new();
        for (scope, names) in wanted {
            let is_wanted = |pair: &Comparison| (0..2).all(|side| names.contains(&pair.name(side)));
            let found = self.pairs.iter().position(is_wanted);
            if let Some(place) = found.filter(|place| !said.contains(place)) {
                said.push(place);
                self.headlines.push(Headline {
                    question: Question::Methods(scope),
                    comparison: self.pairs[place].clone(),
                });
            }
        }
    }
}

/// How much smaller the first side's mean gap is, where that can be said.
fn gain(comparison: &Comparison) -> f64 {
    match comparison.difference {
        Some(difference) if comparison.verdict() != Verdict::Withheld => -difference.mean.value,
        _ => f64::NEG_INFINITY,
    }
}

fn size(comparison: &Comparison) -> f64 {
    let gain = gain(comparison);
    if gain.is_finite() { gain.abs() } else { gain }
}

/// Whether nearly all of a method's answers are optimal, without a search over candidates or from a
/// design, and not as those of `refined` or `snap` are: such methods are what a study is about,
/// however well they do.
fn is_exact(method: &RunGroup) -> bool {
    let name = method.label("method");
    let is_installed = SolverName::ALL.iter().any(|solver| solver.name() == name);
    if is_installed || EXACT.iter().any(|exact| exact.name() == name) {
        return true;
    }
    let uses = |setting: &str| !method.values(setting).is_empty();
    if name.parse::<Builtin>().is_ok() || uses("candidates") || uses("design") {
        return false;
    }
    let (mut answers, mut optimal) = (0_u32, 0_u32);
    for run in method.scored().runs() {
        if run.has_point && run.status != Status::TimeLimit {
            answers += 1;
            optimal += u32::from(run.gap <= OPTIMAL_GAP || run.status == Status::Optimal);
        }
    }
    answers > 0 && f64::from(optimal) >= EXACT_SHARE * f64::from(answers)
}

/// The methods that have results, matched and in order.
fn by_mean_gap<'a>(runs: &RunGroup<'a>) -> Vec<RunGroup<'a>> {
    let mut ranked = Vec::new();
    let have_results = runs.scored().results().values("method");
    let runs = runs.having("method", |name| have_results.contains(&name));
    for method in Pool::of(&runs, &["method"]).groups {
        ranked.extend(mean_gap(&method).map(|mean| (mean.value, method)));
    }
    ranked.sort_by(|a, b| a.0.total_cmp(&b.0));
    ranked.into_iter().map(|(_, method)| method).collect()
}
