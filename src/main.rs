//! The `acetate` command. It lives in the library, so that what it uses there need not be public.

fn main() -> std::process::ExitCode {
    acetate::__binary_main()
}
