"""`python -m goosemgmt`, for where pip's scripts are not on the path, as is usual on Windows."""

from goosemgmt.cli import main

if __name__ == "__main__":
    main()
