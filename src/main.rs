fn main() {
    bcpl::main()
}
