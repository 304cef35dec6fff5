"""What is fitted: the terms, the model that they form, and the laws for tau."""
