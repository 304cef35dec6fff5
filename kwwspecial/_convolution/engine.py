"""The summation for this CPU."""

import importlib

from .._tables.engine import level

_summation = importlib.import_module(f"{__package__}.{level}")
elastic, line = _summation.elastic, _summation.line
elastic_of_batch, lines_of_batch = _summation.elastic_of_batch, _summation.lines_of_batch
