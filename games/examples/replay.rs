//! The `replay` command, under the name that the first release built it by.

fn main() -> std::process::ExitCode {
    deckhand_replay::main()
}
