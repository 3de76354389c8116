//! The command line: links in, tables, JSON, CSV, SVG or HTML out.

mod appendix_a;
mod batch;
mod help;
mod table;
mod terminal;
mod watch;

use std::io::{self, ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use clap::{Args, CommandFactory, Parser, Subcommand, ValueEnum};
use stairwave::host::{File, Runner};
use stairwave::{Error, Result, study};

use self::terminal::complain;
use self::watch::Bar;

/// The exit status for bad input.
const REFUSED: u8 = 2;

/// Size buffers and links under bursty traffic.
#[derive(Parser)]
#[command(version, disable_help_subcommand = true, arg_required_else_help = true, after_help = help::studies())]
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Compute a link and print the result
    Run(Run),
    /// List the studies, or the keys and presets of one
    Help {
        /// The study to describe
        study: Option<String>,
    },
    #[command(hide = true)]
    AppendixA(appendix_a::Point),
}

#[derive(Args)]
struct Run {
    /// A bare link such as 'stairwave?alpha=2.8&x=100,400', or the page's whole URL; or - to read a link
    /// from each line of standard input and print JSON Lines
    link: String,
    /// Start from a preset of the link's study, whose keys the link overrides: its name, a part of that such as
    /// 'Figure 2', or its number in 'stairwave help STUDY'
    #[arg(long, value_name = "NAME")]
    preset: Option<String>,
    /// What to print [default: table]
    #[arg(long, value_enum)]
    format: Option<Format>,
    /// A file for the link's trace(…), or - for standard input; repeat it for several
    #[arg(long, value_name = "FILE")]
    trace: Vec<PathBuf>,
    /// How many cores to use; the digits do not depend on it [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// For reading
    Table,
    /// One line, with every digit
    Json,
    /// The columns, with every digit
    Csv,
    /// A figure: the chart that the link's key `chart` names, or else the first
    Svg,
    /// The one-page report of a replay
    Html,
}

fn main() -> ExitCode {
    let print = |text: String| io::stdout().write_all(text.as_bytes()).map(|()| true);
    let outcome = match Cli::parse().command {
        Command::Run(run) if run.link == "-" => {
            run.check_batch().map(|()| batch::run(&run.runner(), run.preset.as_deref(), run.threads()))
        }
        Command::Run(run) => run.one().map(print),
        Command::AppendixA(point) => point.solve().map(print),
        Command::Help { study } => help_on(study.as_deref()).map(print),
    };
    match outcome {
        Ok(Ok(false)) => ExitCode::from(REFUSED),
        Ok(Err(error)) if error.kind() != ErrorKind::BrokenPipe => {
            complain(format_args!("cannot read the input or write the output: {error}"));
            ExitCode::FAILURE
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(error) => {
            complain(error);
            ExitCode::from(REFUSED)
        }
    }
}

/// The help on a study, on a subcommand, or on the whole command.
fn help_on(topic: Option<&str>) -> Result<String> {
    let mut cli = Cli::command();
    cli.build();
    let Some(topic) = topic else { return Ok(cli.render_help().to_string()) };
    match cli.find_subcommand_mut(topic).filter(|command| !command.is_hide_set()) {
        Some(command) => Ok(command.render_long_help().to_string()),
        None => study::find(topic).map(help::study),
    }
}

impl Run {
    fn threads(&self) -> usize {
        self.threads.map_or_else(|| std::thread::available_parallelism().map_or(1, usize::from), usize::from)
    }

    fn runner(&self) -> Runner {
        Runner::new(&self.trace.iter().cloned().map(File::Path).collect::<Vec<_>>(), "--trace")
    }

    fn one(&self) -> Result<String> {
        let mut runner = self.runner();
        let link = runner.link(&self.link, self.preset.as_deref(), &[])?;
        let report = runner.run(&link, &Bar::new(self.threads()))?;
        Ok(match self.format.unwrap_or(Format::Table) {
            Format::Table => table::render(&report),
            Format::Json => report.to_json() + "\n",
            Format::Csv => report.to_csv(),
            Format::Html => stairwave::view::brief::html(&report, report.link())?,
            Format::Svg => runner.svg(&report, &|| self.threads())?,
        })
    }

    fn check_batch(&self) -> Result<()> {
        if self.format.is_some_and(|format| format != Format::Json) {
            return Err(Error::new("--format", "must be json when the links come from standard input"));
        }
        match self.trace.iter().find(|path| !path.is_file()) {
            Some(path) => Err(Error::new(
                "--trace",
                format!("{} is not a file that every line can read", path.display()),
            )),
            None => Ok(()),
        }
    }
}
