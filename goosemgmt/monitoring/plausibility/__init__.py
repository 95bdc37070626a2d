"""Warnings about values that are possible but improbable. Begin with `checks`."""
