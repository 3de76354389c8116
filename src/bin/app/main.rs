//! The page. It keeps the scenario in the address, has workers compute it, and shows their reports.

mod browser;
mod details;
mod dialog;
mod display;
mod door;
mod engine;
mod explain;
mod figure;
mod files;
mod form;
mod guide;
mod history;
mod later;
mod lesson;
mod menu;
mod offline;
mod outcome;
mod presets;
mod scenario;
mod shell;
mod sideline;
mod stage;
mod table;
mod tools;
mod verdict;

fn main() {
    leptos::mount::mount_to_body(shell::Page);
}
