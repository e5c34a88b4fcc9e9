//! The `kplex` command.

mod args;
mod check;
mod commands;
mod failure;
mod graphml;
mod interrupt;
mod output;
mod progress_bar;
mod session;
mod style;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    match commands::run(args::Cli::parse().command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
