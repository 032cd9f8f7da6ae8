"""The checker, which reads a problem's rules by itself, and never what the compiler makes of them."""
