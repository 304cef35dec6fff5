"""The ufuncs: their table, their loops and their error reports."""
