"""Runs the command line as `python -m gwcore`."""

from gwcore._cli import main

if __name__ == "__main__":
    main(prog_name="gwcore")
