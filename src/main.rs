//! The `ttac` command.

fn main() -> std::process::ExitCode {
    ttac::run(std::env::args_os())
}
