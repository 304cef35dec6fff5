"""Read measured spectra from files."""
