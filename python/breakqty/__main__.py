"""`python -m breakqty`, for when the command is not on the PATH."""

from ._cli import main

if __name__ == "__main__":
    main()
