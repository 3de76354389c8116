//! The page. It keeps the scenario in the address, has workers compute it, and shows their reports.

mod details;
mod engine;
mod figure;
mod form;
mod outcome;
mod scenario;
mod share;
mod shell;
mod worker;

fn main() {
    leptos::mount::mount_to_body(shell::Page);
}
