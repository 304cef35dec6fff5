"""What `kwwspecial.models` is made of."""
