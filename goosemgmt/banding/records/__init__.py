"""Records of banded birds: reading and keeping them, and selecting those that count."""
