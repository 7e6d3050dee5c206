#[global_allocator]
static ALLOCATOR: bcpl::Allocator = bcpl::Allocator;

fn main() {
    bcpl::main()
}
