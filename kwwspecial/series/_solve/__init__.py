"""Least squares: the descent, separate and joint fits, and the covariance."""
