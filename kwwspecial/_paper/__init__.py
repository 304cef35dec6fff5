"""The long double engine of J. Wuttke, arXiv:0911.4796: two series and a quadrature."""
