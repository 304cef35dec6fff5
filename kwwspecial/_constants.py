"""Numbers that Python, Cython and the generators share. The build makes a C header of them."""

LEAST_B, MOST_B = 0.1, 2.0

# The quadrature has 2 N + 1 nodes, where N starts at FIRST_N and doubles with each level.
FIRST_N, LEVELS = 40, 4
# What its nodes leave out at either end; in the paper delta S~_0 / m: the accuracy, times the
# smallest reduced sum, over a safety factor.
TRUNCATION = 2.2e-16 * 2e-20 / 10
