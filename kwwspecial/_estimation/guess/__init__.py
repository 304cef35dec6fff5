"""Starting values for a sum of KWW lines, elastic lines and linear terms, in four steps.

1. Weight the data, and merge them into few samples (samples.py, data.py).
2. Try a coarse grid of shapes for a line, and add one line after another (search.py).
3. Refine the best shapes, with the amplitudes eliminated (trial.py).
4. Hand the best shapes to the model's terms, the slowest first (start.py).
"""
