//! The `acetate` command. It lives in the library, so that what it uses there need not be public.

#[global_allocator]
static ALLOCATOR: acetate::__HugePageAllocator = acetate::__HugePageAllocator;

fn main() -> std::process::ExitCode {
    acetate::__run_command(std::env::args_os().collect()).into()
}
