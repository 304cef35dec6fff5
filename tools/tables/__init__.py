"""The generators of the two engines' tables."""
