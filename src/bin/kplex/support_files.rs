//! The manual pages and shell completions, made from the definition of the command line.

use std::fs;
use std::path::PathBuf;

use clap::{Arg, ArgMatches, Command, value_parser};
use clap_complete::Shell;

use crate::args;
use crate::failure::Failure;

pub const NAME: &str = "support-files";

const COMPLETIONS: [(Shell, &str, &str); 3] = [
    (Shell::Bash, "bash-completion/completions", "kplex"),
    (Shell::Zsh, "zsh/site-functions", "_kplex"),
    (Shell::Fish, "fish/vendor_completions.d", "kplex.fish"),
];

pub fn subcommand() -> Command {
    Command::new(NAME)
        .hide(true)
        .about("Write the manual pages and shell completions under a folder such as ~/.local/share")
        .arg(Arg::new("FOLDER").required(true).value_parser(value_parser!(PathBuf)))
}

pub fn run(matches: &ArgMatches) -> Result<(), Failure> {
    let share: &PathBuf = matches.get_one("FOLDER").expect("it is required");
    let folder = |name| {
        let path = share.join(name);
        fs::create_dir_all(&path).map(|()| path)
    };
    clap_mangen::generate_to(args::command(), folder("man/man1")?)?;
    for (shell, place, file) in COMPLETIONS {
        // The generators panic if a write fails.
        let mut script = Vec::new();
        clap_complete::generate(shell, &mut args::command(), "kplex", &mut script);
        fs::write(folder(place)?.join(file), script)?;
    }
    Ok(())
}
