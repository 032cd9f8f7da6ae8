"""The TOML problem format."""
