"""The commands kwwspecial and runkww."""
