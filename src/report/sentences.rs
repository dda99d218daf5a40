//! The findings in plain words. Every claim is computed from the rows.

use super::accuracy::{mean_gap, median_gap};
use super::comparison::{Comparison, Verdict};
use super::data::ReportData;
use super::difference::{Difference, Subgroup, over_families};
use super::factor::heading;
use super::findings::{Findings, Headline, Question};
use super::group::RunGroup;
use super::outcome::RunOutcome;
use super::pool::{Pool, pooled};
use super::stats::Estimate;
use super::table::{ColumnKind, count, number};
use super::timing;
use super::variants::Ranking;
use crate::formats::shortest;
use crate::methods::Builtin;

/// The most values of one factor that a sentence names as exceptions.
const NAMED_VALUES: usize = 4;

/// The most methods whose times a sentence gives.
const TIMED_METHODS: usize = 8;

pub fn all(data: &ReportData, findings: &Findings) -> Vec<String> {
    let all = RunGroup::all(data);
    if !all.runs().any(|run| run.gap().is_some_and(f64::is_finite)) {
        let none = "No run has a feasible answer to a problem with a verified optimum, so there is no accuracy to compare.";
        return vec![none.into(), scope(&all)];
    }
    let mut sentences = Vec::new();
    for headline in &findings.headlines {
        let text = answer(headline, findings);
        match (headline.question, sentences.last_mut()) {
            // It refers to the finding before it, so nothing may come between them.
            (Question::Winner(_), Some(last)) => *last = format!("{last} {text}"),
            _ => sentences.push(text),
        }
    }
    if let [only] = &findings.heuristics[..] {
        sentences.extend(lone_heuristic(only, findings));
    }
    sentences.extend(times(&all));
    sentences.push(scope(&all));
    if !findings.exact.is_empty() {
        sentences.push(format!(
            "Counted as exact, and so set against no heuristic here: {}.",
            findings.exact.join(", ")
        ));
    }
    sentences
}

/// What the report covers, and what it pools.
fn scope(all: &RunGroup) -> String {
    let methods = all.split(&["method"]);
    let mut text = format!(
        "This report covers {} of {} on {}.",
        count(all.run_count(), "run"),
        count(methods.len(), "method"),
        count(all.problem_count(), "problem")
    );
    let unsolved = all.runs().filter(|run| run.is_unsolved()).count();
    if unsolved > 0 {
        text += &format!(
            " In {} there is no feasible answer; these rank worst in the tables of accuracy.",
            count(unsolved, "run")
        );
    }
    if let Some(list) = pooled(all.data, &Vec::from_iter(&methods)) {
        text += &format!(" Its figures are matched, and then pooled over {list}.");
    }
    text
}

fn answer(headline: &Headline, findings: &Findings) -> String {
    let comparison = &headline.comparison;
    let groups = comparison.groups.each_ref();
    match headline.question {
        Question::Methods(scope) => {
            let names = groups.map(method_name);
            let text = format!("{scope}, {}", verdict(comparison, &names));
            text + &record(comparison) + &pooled_on_one_side(comparison) + &left_out(comparison)
        }
        Question::Winner(place) => {
            let names = [
                format!("the best variant of {}", findings.rankings[place].method),
                method_name(groups[1]),
            ];
            format!("On that other half, {}", verdict(comparison, &names)) + &left_out(comparison)
        }
        Question::Setting(rivals) => {
            let names = groups.map(RunGroup::conditions);
            let mut text = format!("For {}, with all else held equal", method_name(groups[0]));
            if rivals > 1 {
                text += &format!(
                    " and the most telling of {rivals} other values set against the first"
                );
            }
            text = format!("{text}, {}", verdict(comparison, &names));
            if !groups[0].label("model").is_empty() {
                text += " A design of n points has one more under model = intercept.";
            }
            text + &left_out(comparison)
        }
        Question::Variants(place) => winner(&findings.rankings[place]) + &left_out(comparison),
    }
}

fn winner(ranking: &Ranking) -> String {
    let rival = if ranking.has_first_won {
        "the runner-up"
    } else {
        "the first variant"
    };
    format!(
        "Of {} variants of {}, the best on one half of the problems has {}. On the other half its mean gap is {}, and against {rival} ({}), {}",
        ranking.variants.len(),
        ranking.method,
        ranking.variants[0].runs.conditions(),
        with_interval(ranking.variants[0].held_out),
        ranking.winner.groups[1].conditions(),
        verdict(&ranking.winner, &["the winner".into(), rival.into()])
    )
}

/// One sentence, less its start: the size, its intervals, the verdict, and where that fails.
fn verdict(comparison: &Comparison, names: &[String; 2]) -> String {
    let [first, second] = names;
    let difference = match (comparison.difference, comparison.verdict()) {
        (None, _) if comparison.failures == 0 => {
            return format!(
                "{first} and {second} have no problem and settings in common, so they cannot be compared."
            );
        }
        (None, _) | (_, Verdict::Withheld) => {
            return format!(
                "there is no verdict on {first} and {second}, since it would turn on runs that gave no answer."
            );
        }
        (Some(difference), _) => difference,
    };
    let margin = shortest(comparison.margin);
    let conclusion = match comparison.verdict() {
        Verdict::Ahead(side) => format!("so {} is ahead", names[side]),
        Verdict::Equivalent => format!("so they are equivalent within the margin of {margin}"),
        Verdict::Mixed => {
            "but that comes from a minority of problems, and neither is ahead".to_owned()
        }
        Verdict::Undecided | Verdict::Withheld => format!(
            "which establishes neither a difference (corrected p = {}) nor equivalence within the margin of {margin}",
            number(difference.p, ColumnKind::Probability)
        ),
    };
    let size = size(comparison, difference, names);
    // A table counts a failure as unsolved, so its means may even point the other way.
    let scope = if comparison.failures > 0 {
        "only where both ran, "
    } else {
        ""
    };
    format!(
        "{scope}{size}, {conclusion}{}.",
        exceptions(comparison, names)
    )
}

fn size(comparison: &Comparison, difference: Difference, names: &[String; 2]) -> String {
    let better = usize::from(difference.mean.value > 0.0);
    let as_gain = |estimate: Estimate| match better {
        0 => estimate.negated(),
        _ => estimate,
    };
    let gain = as_gain(difference.mean);
    let problems = count(difference.problems, "problem");
    let mut basis = match gain.interval {
        Some(ends) => format!("95% interval {} over {problems}", range(ends)),
        None => format!("on {problems}"),
    };
    if let Some((families, estimate)) = over_families(&comparison.subgroups)
        && let Some(ends) = as_gain(estimate).interval
    {
        basis += &format!(
            "; {} with the {families} families as the sample",
            range(ends)
        );
    }
    let (better, worse) = (&names[better], &names[1 - better]);
    if gain.value == 0.0 {
        return format!("the mean gaps of {better} and {worse} differ by 0 ({basis})");
    }
    let gain = shown(gain.value);
    format!("the mean gap of {better} is {gain} below that of {worse} ({basis})")
}

fn exceptions(comparison: &Comparison, names: &[String; 2]) -> String {
    let all = comparison.exceptions();
    let mut clauses = Vec::new();
    for (side, name) in names.iter().enumerate() {
        let mut own = all.clone();
        own.retain(|part| part.difference.leader() == Some(side));
        let by_factor = own.chunk_by(|a, b| a.factor == b.factor);
        let places: Vec<String> = by_factor.map(place).collect();
        if !places.is_empty() {
            clauses.push(format!(
                "{name} is ahead where {}",
                places.join(" and where ")
            ));
        }
    }
    if clauses.is_empty() {
        return String::new();
    }
    let is_reversal = matches!(comparison.verdict(), Verdict::Ahead(_));
    let joint = if is_reversal {
        "the verdict reverses, though, and"
    } else {
        "yet"
    };
    format!("; {joint} {}", clauses.join(", and "))
}

/// Some values of one factor, each with the size of the difference there.
fn place(parts: &[&Subgroup]) -> String {
    let mut values = Vec::new();
    for part in parts.iter().take(NAMED_VALUES) {
        let size = shown(part.difference.mean.value.abs());
        values.push(format!("{} (by {size})", part.value));
    }
    if parts.len() > NAMED_VALUES {
        values.push(format!("{} more", parts.len() - NAMED_VALUES));
    }
    format!("{} = {}", heading(parts[0].factor), values.join(" or "))
}

fn record(comparison: &Comparison) -> String {
    if comparison.verdict() == Verdict::Withheld {
        return String::new();
    }
    let record = comparison.record;
    format!(
        " {} wins on {}, ties on {} and loses on {}.",
        comparison.name(0),
        count(record.wins, "problem"),
        record.ties,
        record.losses
    )
}

/// A method that alone is swept over a setting is judged by all its values, the bad ones too.
fn pooled_on_one_side(comparison: &Comparison) -> String {
    let mut text = String::new();
    for side in 0..2 {
        let (own, other) = (&comparison.groups[side], &comparison.groups[1 - side]);
        let mut settings = own.data.swept(&[]);
        settings.retain(|setting| own.sweeps(setting) && other.values(setting).is_empty());
        if !settings.is_empty() {
            let settings: Vec<&str> = settings.into_iter().map(heading).collect();
            text += &format!(
                " This is {} averaged over all its values of {}, not at its best.",
                comparison.name(side),
                settings.join(", ")
            );
        }
    }
    text
}

fn left_out(comparison: &Comparison) -> String {
    let mut parts = Vec::new();
    if comparison.failures > 0 {
        let runs = count(comparison.failures, "run");
        parts.push(format!("{runs} that failed or could not start"));
    }
    if comparison.unmatched > 0 {
        let runs = count(comparison.unmatched, "run");
        parts.push(format!("{runs} with no match on the other side"));
    }
    if parts.is_empty() {
        return String::new();
    }
    format!(" This leaves out {}.", parts.join(", and "))
}

fn lone_heuristic(method: &RunGroup, findings: &Findings) -> Option<String> {
    let rival = if findings.pairs.is_empty() {
        "method"
    } else {
        "heuristic with results"
    };
    Some(format!(
        "{} has a mean gap of {} and a median gap of {}; there is no other {rival} to compare it with.",
        method_name(method),
        with_interval(mean_gap(method)?),
        with_interval(median_gap(
            &method.scored(),
            &method.sample(RunOutcome::gap)
        )?)
    ))
}

fn times(all: &RunGroup) -> Option<String> {
    let pool = Pool::of(&all.results(), &["method"]);
    let mut timed = Vec::new();
    for method in &pool.groups {
        let median = timing::times(method, None).median_value();
        if let Some(median) = median.filter(|median| median.is_finite()) {
            timed.push((median, timing::mean_time(method)?.value, method));
        }
    }
    timed.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut parts = Vec::new();
    for (median, mean, method) in timed.iter().take(TIMED_METHODS) {
        let name = method.label("method");
        parts.push(format!("{name} {} ({})", shown(*median), shown(*mean)));
    }
    let mut text = vec![format!(
        "Median times in µs with set-up, and means in brackets: {}.",
        parts.join(", ")
    )];
    text.extend(timing::caveats(&pool.groups));
    if all.runs().any(|run| run.is_failure()) {
        text.push("Runs that failed or could not start are left out.".into());
    }
    text.extend(pool.shortfalls());
    (!parts.is_empty()).then(|| text.join(" "))
}

fn method_name(method: &RunGroup) -> String {
    let name = method.label("method");
    if name == Builtin::Refined.name() {
        format!("{name} (inflow's own extension)")
    } else {
        name.into()
    }
}

fn shown(value: f64) -> String {
    number(value, ColumnKind::Number)
}

fn range([low, high]: [f64; 2]) -> String {
    format!("{} to {}", shown(low), shown(high))
}

fn with_interval(estimate: Estimate) -> String {
    match estimate.interval.filter(|[low, high]| low < high) {
        Some(ends) => format!("{} (95% interval {})", shown(estimate.value), range(ends)),
        None => shown(estimate.value),
    }
}
