"""Searches that run for minutes, and whose finds are stored in a few characters."""
