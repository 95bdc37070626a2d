"""Agencies, their people, and how those sign in."""
