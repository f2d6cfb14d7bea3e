"""`python -m gearcad`, for systems where the `gearcad` command is not on the PATH."""

from gearcad.cli import main

if __name__ == "__main__":
    main()
