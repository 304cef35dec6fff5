"""The measurement: its inputs, and the window and the noise of each technique."""
