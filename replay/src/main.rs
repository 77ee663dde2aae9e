//! The `replay` command.

fn main() -> std::process::ExitCode {
    deckhand_replay::main()
}
