"""All that knows a CPU: vectors, levels and the floating-point state. A folder for each family."""
