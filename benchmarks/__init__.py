"""Run ``python -m benchmarks`` in the checkout."""

import tools  # noqa: F401  (keeps the source folder from hiding the installed package)
