//! The `kplex` command.

mod args;
mod check;
mod describe;
mod failure;
mod figures;
mod graphml;
mod heap;
mod listed;
mod names;
mod output;
mod parquet;
mod progress_bar;
mod records;
mod session;
mod sets;
mod stop;
mod style;
mod support_files;
mod svg;
mod xml;

use std::process::ExitCode;

use clap::{ArgMatches, Command};
use kplex::questions::{Family, LOAD, Question};

use failure::Failure;
use session::Session;

fn run(name: &str, matches: &ArgMatches) -> Result<(), Failure> {
    stop::on_ctrl_c();
    kplex::InstructionSet::current()?;
    if name == "info" {
        return figures::info(&Session::new(&LOAD, matches)?);
    }
    let question = Question::named(name)?;
    match question.family {
        Family::Plain => check::run(question, matches),
        Family::Figures => figures::run(&mut Session::new(
            args::chosen_form(question, matches).unwrap_or(question),
            matches,
        )?),
        _ => sets::run(question, matches),
    }
}

fn main() -> ExitCode {
    heap::prefer_huge_pages();
    // These are added here, so that the manual and the completions leave them out.
    let hidden = [support_files::subcommand(), Command::new(describe::NAME).hide(true)];
    let matches = args::command().subcommands(hidden).get_matches();
    let outcome = match matches.subcommand().expect("one is required") {
        (support_files::NAME, matches) => support_files::run(matches),
        (describe::NAME, _) => describe::run(),
        (name, matches) => run(name, matches),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
