"""The convolution of a spline with the line, by multilevel summation.

Read docs/convolution.rst first: it explains the method and its words, and maps the files.
"""
