"""The noise of the data, which gives a fit its weights and its error bars.

counts.py is for a neutron spectrum, resolution.py for its resolution, and sweeps.py for a
permittivity or a modulus. scatter.py has the statistics that they share. Except in resolution.py,
an array has a row for each of several spectra of equal length.
"""
