"""The table engine, behind the float32 and float64 loops."""
