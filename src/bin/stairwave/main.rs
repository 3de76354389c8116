//! The command line: links in, tables, JSON, CSV or SVG out.

mod files;
mod help;
mod table;

use std::io::{ErrorKind, Write};
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Duration, Instant};

use clap::{CommandFactory, Parser, Subcommand, ValueEnum};
use indicatif::{ProgressBar, ProgressStyle};
use stairwave::link::Link;
use stairwave::link::term::quote;
use stairwave::study::{self, Job};
use stairwave::trace::{Files, Shelf};
use stairwave::{Report, Result};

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
    Run {
        /// A bare link such as 'stairwave?alpha=2.8&x=100,400', or the page's whole URL
        link: String,
        /// What to print
        #[arg(long, value_enum, default_value_t = Format::Table)]
        format: Format,
        /// A file for the link's trace(…), or - for standard input; repeat it for several
        #[arg(long, value_name = "FILE")]
        trace: Vec<PathBuf>,
    },
    /// List the studies, or the keys and presets of one
    Help {
        /// The study to describe
        study: Option<String>,
    },
}

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    /// For reading
    Table,
    /// One line, with every digit
    Json,
    /// The columns, with every digit
    Csv,
    /// A figure: the chart that the link's key `chart` names, or else the first
    Svg,
}

fn main() -> ExitCode {
    let output = match Cli::parse().command {
        Command::Run { link, format, trace } => run(&link, &trace).and_then(|report| render(&report, format)),
        Command::Help { study: None } => Ok(Cli::command().render_help().to_string()),
        Command::Help { study: Some(name) } => match Cli::command().find_subcommand_mut(&name) {
            Some(command) => Ok(command.render_long_help().to_string()),
            None => study::find(&name).map(help::study),
        },
    };
    match output.map(|text| std::io::stdout().write_all(text.as_bytes())) {
        Ok(Err(error)) if error.kind() != ErrorKind::BrokenPipe => {
            eprintln!("error: cannot write the output: {error}");
            ExitCode::FAILURE
        }
        Ok(_) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("error: {error}");
            ExitCode::from(2)
        }
    }
}

/// Runs `link`, with a progress bar on a terminal once the job has proved slow.
fn run(link: &str, traces: &[PathBuf]) -> Result<Report> {
    const STEPS: f64 = 1000.0;
    let start = Instant::now();
    let style = ProgressStyle::with_template("{wide_bar} {percent:>3}%")
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    let bar = ProgressBar::new(STEPS as u64).with_style(style);
    let mut progress = |done: f64| {
        if start.elapsed() > Duration::from_millis(500) {
            bar.set_position((done * STEPS) as u64);
        }
    };
    let threads = std::thread::available_parallelism().map_or(1, usize::from);
    let (mut link, mut files, mut shelf) = (Link::parse(link)?, files::Paths::new(traces), Shelf::default());
    // The files take the place of a default source, which would be a generated sample.
    if link.get("source").is_none()
        && study::find(&link.study)?.params.iter().any(|param| param.key == "source")
    {
        link.set_all("source", files.names().iter().map(|name| format!("trace(file:{})", quote(name))));
    }
    let report =
        study::run(&link, &mut Job::new(&mut progress).threads(threads).files(&mut files, &mut shelf));
    bar.finish_and_clear();
    let report = report?;
    files.require_used()?;
    Ok(report)
}

fn render(report: &Report, format: Format) -> Result<String> {
    Ok(match format {
        Format::Table => table::render(report),
        Format::Json => report.to_json() + "\n",
        Format::Csv => report.to_csv(),
        Format::Svg => stairwave::chart::report_svg(report)?,
    })
}
