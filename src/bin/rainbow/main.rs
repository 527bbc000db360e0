//! The `rainbow` command: arguments, progress and output around the library.

#![forbid(unsafe_code)]

mod args;
mod commands;
mod failure;
mod flags;
mod jobs;
mod render;
mod watch;

use std::process::ExitCode;

use clap::Parser;

fn main() -> ExitCode {
    let command = args::Cli::parse().command;
    watch::catch_interrupts();
    match commands::run(command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(failure) => failure.report(),
    }
}
