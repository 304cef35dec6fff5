"""High-precision values, and what measures the package against them."""
