"""Configurations and lineups: their TOML format, its checks, and the shipped ones."""
