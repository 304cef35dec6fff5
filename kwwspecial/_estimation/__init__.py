"""What `series` and `fitting` both need, without lmfit: the guess, the weights and the doubts."""
