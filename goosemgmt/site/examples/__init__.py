"""The two historical populations that ship with the product, and the demo."""
