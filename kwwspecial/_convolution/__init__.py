"""The convolution of a spline with the line, by multilevel summation; see the manual."""
