"""Looking beyond one step: the closed loop, and the policy table."""
