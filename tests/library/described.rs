//! What the description offers, the command and the library do.

use std::collections::BTreeSet;

use kplex::questions::{Audience, Call, Field, QUESTIONS, Type};

use crate::command::{assert_fails, kplex};

/// A value for each flag that has one. Those that choose plexes change every answer on Les Misérables.
const SAMPLES: &[(&str, &str)] = &[
    ("top", "2"),
    ("limit", "2"),
    ("rank", "cohesion"),
    ("overlap", "1"),
    ("fringe", "0.3"),
    ("containing", "Cosette"),
    ("max-size", "4"),
    ("shard", "0/3"),
    ("threads", "1"),
    ("memory-limit", "1G"),
    ("timeout", "600"),
    ("within", "600"),
    ("algorithm", "paper"),
    ("for-each", "/dev/null"),
    ("output-format", "csv"),
    ("sets-format", "tsv"),
];
/// These change no answer, or only that of another flag, or its order.
const QUIET: &[&str] =
    &["threads", "memory-limit", "timeout", "within", "algorithm", "stats", "sorted", "no-headings"];

fn offered(subcommand: &str) -> BTreeSet<String> {
    let help = kplex(&format!("{subcommand} -h"), "").out;
    let (search, rest) = help.split_once("Reading the file:").unwrap();
    let lines = search.lines().chain(rest.split_once("Output:").unwrap().1.lines());
    let flags = lines.filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
    flags.map(String::from).collect()
}

fn subcommands() -> impl Iterator<Item = &'static str> {
    let names = QUESTIONS.iter().map(|question| question.name());
    names.filter(|name| kplex(&format!("{name} -h"), "").status == 0)
}

fn with_sample(flag: &str) -> String {
    let sample = SAMPLES.iter().find(|sample| sample.0 == flag);
    sample.map_or(format!("--{flag}"), |(_, value)| format!("--{flag} {value}"))
}

#[test]
fn a_subcommand_takes_the_flags_of_its_help_and_no_other() {
    let all: BTreeSet<_> = subcommands().flat_map(offered).collect();
    assert!(subcommands().count() >= 9 && all.len() >= 20);
    for subcommand in subcommands() {
        let (own, size) = (offered(subcommand), if subcommand == "check" { "" } else { " -q 2" });
        let table = if own.contains("memberships") { " --memberships" } else { "" };
        let run = |flags: &str| kplex(&format!("{subcommand} data/les-miserables.txt -k 2{size}{flags}"), "");
        for flag in &all {
            let table = if flag.contains("headings") { table } else { "" };
            let modes = if flag == "items" { " --two-mode --no-header" } else { "" };
            let outcome = run(&format!("{table}{modes} {}", with_sample(flag)));
            if own.contains(flag) {
                assert_eq!(outcome.status, 0, "{subcommand} --{flag}: {}", outcome.err);
            } else {
                assert_fails(outcome, 2, &format!("unexpected argument '--{flag}'"));
            }
        }
    }
}

#[test]
fn every_option_that_a_subcommand_offers_can_change_its_answer() {
    // Two triangles that share a vertex, and a lone edge: its largest 3-plexes are not connected.
    let apart = "a b\nb c\na c\nc d\nd e\nc e\nx y\n";
    for subcommand in subcommands().filter(|&name| name != "check") {
        let own = offered(subcommand);
        let table = if own.contains("memberships") { " --memberships" } else { "" };
        let rows = |source: &str, flags: &str| {
            let table = if subcommand == "largest" && !flags.contains("top") {
                " --memberships --top 30"
            } else {
                table
            };
            let outcome = kplex(&format!("{subcommand} {source}{table}{flags}"), apart);
            assert_eq!(outcome.status, 0, "{}", outcome.err);
            outcome.out.lines().map(String::from).collect::<BTreeSet<_>>()
        };
        let options = QUESTIONS.iter().flat_map(|question| question.options(Audience::Command));
        let flags: BTreeSet<_> = options.map(|option| option.name().replace('_', "-")).collect();
        for flag in own.intersection(&flags).filter(|flag| !QUIET.contains(&flag.as_str())) {
            let sources = [
                "data/les-miserables.txt -k 2 -q 4",
                "- -k 3 -q 1",
                "- -k 6 -q 1",
                "data/les-miserables.txt -k 3 -q 6",
            ];
            let differs = |source| rows(source, "") != rows(source, &format!(" {}", with_sample(flag)));
            assert!(sources.into_iter().any(differs), "{subcommand} --{flag}");
        }
    }
}

#[test]
fn every_host_refuses_a_number_past_its_limits_and_names_the_option() {
    let is_number = |option: &&Field| matches!(option.kind, Type::Integer | Type::Real);
    for audience in [Audience::Command, Audience::Typed, Audience::Languages, Audience::Databases] {
        for question in QUESTIONS {
            for option in question.options(audience).filter(is_number) {
                let set = |number: f64| Call::new(question, audience).set(option.name(), &number.to_string());
                set(option.most.min(1e9)).unwrap();
                let low = if option.name() == "min_weight" { f64::NAN } else { -1.0 };
                for wrong in
                    [low, f64::NAN, option.most + 1.0].into_iter().filter(|wrong| !wrong.is_infinite())
                {
                    let error = set(wrong).unwrap_err();
                    assert_eq!(error.options().next(), Some((option.name(), None)), "{error}");
                }
            }
        }
    }
}
