//! The `kplex` command.

mod args;
mod check;
mod commands;
mod failure;
mod graphml;
mod heap;
mod listed;
mod names;
mod output;
mod printer;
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

use clap::{CommandFactory, FromArgMatches};

use args::Cli;

fn main() -> ExitCode {
    heap::prefer_huge_pages();
    // Added here, so that the manual and the completions, which are made from `Cli`, leave it out.
    let matches = Cli::command().subcommand(support_files::subcommand()).get_matches();
    let outcome = match matches.subcommand_matches(support_files::NAME) {
        Some(matches) => support_files::run(matches),
        None => commands::run(Cli::from_arg_matches(&matches).unwrap_or_else(|error| error.exit()).command),
    };
    match outcome {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
