"""The summation for this CPU. Its vectors are four doubles wide at most."""

import importlib

from .._tables.engine import narrow_level

_summation = importlib.import_module(f"{__package__}.{narrow_level}")
batch, elastic, line = _summation.batch, _summation.elastic, _summation.line
