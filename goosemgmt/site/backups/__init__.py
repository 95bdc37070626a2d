"""Everything stored, out to one file and back."""
