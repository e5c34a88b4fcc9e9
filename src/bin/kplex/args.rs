//! The command line. Its subcommands and most of its flags are the library's questions and options.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, Resettable, TypedValueParser};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command, ValueEnum, value_parser};
use kplex::Spelling;
use kplex::questions::{Audience, Family, Field, LOAD, Place, QUESTIONS, Question, Type, reading};

const ABOUT: &str = "Finds the maximal k-plexes of a graph: the groups in which each member may miss up to k - 1 of the others";
const EXIT_STATUS: &str = "Exit status: 0 if the answer is whole or --limit was met, 1 if memory or a write \
    fails, 2 for bad usage or input, 3 if check finds a set that is not a maximal plex, \
    124 on timeout, 130 on Ctrl-C.";

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum OutputFormat {
    /// Tab-separated, and safe to open in a spreadsheet
    Tsv,
    /// Comma-separated, and safe to open in a spreadsheet
    Csv,
    /// A JSON object on each line
    Jsonl,
    /// A Parquet file, in which a set is a list
    Parquet,
    /// The graph with attributes, for Gephi or Cytoscape
    Graphml,
    /// A picture of the groups' adjacency matrix
    Svg,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum SetsFormat {
    /// Names as they are, between tabs or spaces
    Plain,
    Tsv,
    Csv,
    Jsonl,
}

/// How the results are to be written.
#[derive(Clone, Copy)]
pub struct Output {
    pub output_format: Option<OutputFormat>,
    pub headings: bool,
    pub no_headings: bool,
}

impl Output {
    pub fn of(matches: &ArgMatches) -> Self {
        let [headings, no_headings] = ["headings", "no-headings"].map(|flag| is_on(matches, flag));
        Self { output_format: given(matches, "output-format").copied(), headings, no_headings }
    }

    pub fn is_parquet(self) -> bool {
        self.output_format == Some(OutputFormat::Parquet)
    }
}

/// `None` also if the subcommand has no such flag.
pub fn given<'a, T: Clone + Send + Sync + 'static>(matches: &'a ArgMatches, name: &str) -> Option<&'a T> {
    matches.try_get_one(name).ok()?
}

pub fn is_on(matches: &ArgMatches, name: &str) -> bool {
    given(matches, name) == Some(&true)
}

/// What the command line says of a described option, as the library takes it. It is empty if that is nothing.
pub fn values(matches: &ArgMatches, option: &Field) -> Vec<String> {
    let name = option.name();
    let texts = || matches.try_get_many::<String>(name).ok().flatten().into_iter().flatten().cloned();
    match option.kind {
        Type::Boolean if is_on(matches, name) => vec!["true".into()],
        Type::Boolean if is_on(matches, &format!("no-{name}")) => vec!["false".into()],
        Type::Real | Type::Seconds => texts().map(|number| number.replacen(',', ".", 1)).collect(),
        Type::Headings => texts().flat_map(|pair| headings(&pair)).collect(),
        _ => texts().collect(),
    }
}

fn headings(text: &str) -> Vec<String> {
    let mut fields =
        csv::ReaderBuilder::new().has_headers(false).trim(csv::Trim::All).from_reader(text.as_bytes());
    match fields.records().next().and_then(Result::ok).filter(|row| row.len() == 2) {
        Some(row) => row.iter().map(String::from).collect(),
        // The second heading may hold a comma even without quotes.
        None => text.splitn(2, ',').map(|heading| heading.trim().into()).collect(),
    }
}

/// The questions that are flags of this one's subcommand.
fn forms(question: &Question) -> impl Iterator<Item = &'static Question> {
    QUESTIONS.iter().filter(|form| match form.name() {
        "estimate" => question.name() == "count",
        _ => form.subjects().any(|subject| subject.name == question.name),
    })
}

/// The one that is asked for in its place.
pub fn chosen_form(question: &Question, matches: &ArgMatches) -> Option<&'static Question> {
    forms(question).find(|form| is_on(matches, form.name()))
}

pub fn command() -> Command {
    let has_own = |question: &&Question| question.family != Family::View && question.name() != "estimate";
    let mut questions: Vec<_> = QUESTIONS.iter().filter(has_own).collect();
    questions.sort_by_key(|question| question.family != Family::Groups);
    let info = Command::new("info").about("Print the graph's size and degeneracy, and what loading dropped");
    Command::new("kplex")
        .version(env!("CARGO_PKG_VERSION"))
        .about(ABOUT)
        .after_help(EXIT_STATUS)
        .subcommand_required(true)
        .arg_required_else_help(true)
        // Most runs are of one subcommand, and some take only a few milliseconds.
        .subcommands(questions.into_iter().map(|question| subcommand(question).defer(with_flags)))
        .subcommand(info.defer(|info| with_input(info, &LOAD)))
}

fn subcommand(question: &Question) -> Command {
    let about = format!("Print {}", question.summary.to_string_lossy());
    let reads = if question.name() == "check" { " The sets are the lines of standard input." } else { "" };
    let details = Spelling::Command.spell(question.details);
    Command::new(question.name()).long_about(format!("{about}.\n\n{details}{reads}")).about(about)
}

fn with_input(command: Command, question: &Question) -> Command {
    let file =
        Arg::new("file").value_name("FILE").required(true).num_args(1..).value_parser(value_parser!(PathBuf));
    let options = question.options(Audience::Command).filter(|option| option.kind != Type::Sets);
    let reading = reading::ALL.iter().filter(|option| option.audiences.contains(&Audience::Command));
    command
        .arg(file.help("The graph, in any format and compressed or not; the Parquet parts of a table; or - for standard input"))
        .args(options.flat_map(flags))
        .args(reading.flat_map(flags).map(|flag| flag.help_heading("Reading the file")))
}

fn with_flags(command: Command) -> Command {
    let question = Question::named(command.get_name()).expect("it was named after one");
    let tables = forms(question).filter(|form| form.name() != "for_each").map(Question::name);
    let own = match question.name() {
        "check" => value(
            "sets-format",
            "FORMAT",
            "How the sets are written, as by `list` [default: told from each line]",
        )
        .value_parser(value_parser!(SetsFormat)),
        _ => switch("stats", "Print the search's seeds and nodes, and what ended them, to standard error"),
    };
    let output = [
        output_format(question.name()),
        switch("headings", "Print a table's column headings as its first row [default: in csv and tsv]"),
        switch("no-headings", "Print only a table's rows, even in csv and tsv").conflicts_with("headings"),
    ];
    with_input(command, question)
        .arg(own)
        .args(forms(question).map(form_flag).chain(output).map(|flag| flag.help_heading("Output")))
        .group(ArgGroup::new("table").args(tables))
}

fn form_flag(form: &Question) -> Arg {
    let columns: Vec<_> =
        form.columns.iter().filter(|column| column.kind != Type::Vertices).map(Field::heading).collect();
    let help = format!("Print {}", form.summary.to_string_lossy());
    match form.name() {
        "for_each" => {
            let help = "Search around each vertex that this file names, one a line; each row starts with that vertex";
            value("for-each", "NAMES", help).value_parser(value_parser!(PathBuf))
        }
        "estimate" => switch("estimate", help).conflicts_with_all(["output-format", "headings"]),
        name => switch(name, format!("{help}: {}", columns.join(", "))),
    }
}

fn output_format(question: &str) -> Arg {
    let suits = |format: &&OutputFormat| match format {
        OutputFormat::Graphml => matches!(question, "groups" | "communities" | "vertices"),
        OutputFormat::Svg => question == "groups",
        _ => true,
    };
    let formats = OutputFormat::value_variants().iter().filter(suits).flat_map(ValueEnum::to_possible_value);
    value(
        "output-format",
        "FORMAT",
        "How to print the results [default: tab-separated, with names as they are]",
    )
    .value_parser(PossibleValuesParser::new(formats).try_map(|name| OutputFormat::from_str(&name, false)))
}

fn flags(option: &Field) -> Vec<Arg> {
    let (name, explanation) = (option.name(), Spelling::Command.spell(&option.explanation()));
    let first_sentence = explanation.split(". ").next().unwrap_or_default().trim_end_matches('.');
    let default = option.default.map(|default| format!(" [default: {}]", Spelling::Command.spell(default)));
    let flag = Arg::new(name)
        .long(if name == "k" { Resettable::Reset } else { Resettable::Value(name.replace('_', "-").into()) })
        .short([("k", 'k'), ("min_size", 'q')].into_iter().find(|short| short.0 == name).map(|short| short.1))
        .required(option.place == Place::Required)
        .help(first_sentence.to_owned() + &default.unwrap_or_default())
        .long_help(&explanation);
    let valued = |placeholder| flag.clone().value_name(placeholder).allow_negative_numbers(true);
    vec![match option.kind {
        // Without a flag, it is neither on nor off.
        Type::Boolean if option.default.is_some() => {
            let opposite =
                switch(format!("no-{name}"), format!("The opposite of --{name}")).conflicts_with(name);
            return vec![flag.action(ArgAction::SetTrue), opposite];
        }
        Type::Boolean => flag.action(ArgAction::SetTrue),
        Type::Word => valued("WORD").value_parser(PossibleValuesParser::new(option.all_words())),
        Type::Vertices => {
            valued("NAME").action(ArgAction::Append).long_help(explanation + " Repeat it for each.")
        }
        Type::Integer if name == "k" => valued("K"),
        Type::Integer if name == "min_size" => valued("Q"),
        Type::Integer => valued("N"),
        Type::Real => valued("X"),
        Type::Size => valued("SIZE"),
        Type::Seconds => valued("SECONDS"),
        Type::Shard => valued("I/N"),
        Type::Headings => valued("A,B"),
        _ => valued("NAME"),
    }]
}

fn switch(name: impl Into<String>, help: impl Into<String>) -> Arg {
    let name = name.into();
    Arg::new(&name).long(name).help(help.into()).action(ArgAction::SetTrue)
}

fn value(name: &'static str, placeholder: &'static str, help: &'static str) -> Arg {
    Arg::new(name).long(name).value_name(placeholder).help(help)
}

#[test]
fn the_flags_go_together() {
    command().debug_assert();
}
