#!/usr/bin/env python
"""The same as the `goosemgmt` command."""

from goosemgmt.cli import main

if __name__ == "__main__":
    main()
