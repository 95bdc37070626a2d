"""Management strategy evaluation: harvest strategies compared in closed-loop simulations."""
