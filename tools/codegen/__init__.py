"""What the build runs. Each module is also a script, since Meson calls it by its path."""
