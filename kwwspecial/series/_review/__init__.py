"""The judgement of the fits: their doubts, and the alternatives to their model."""
