"""Harvest strategies compared in a closed loop, and the policy table."""
