//! The `inflow` command.

fn main() -> std::process::ExitCode {
    inflow_bench::cli::main()
}
