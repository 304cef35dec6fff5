"""All that knows a CPU or an operating system, with a folder for each of them."""
