"""`python -m leansteel`, for where the `leansteel` command is not on the path."""

from leansteel.app.cli import main

main()
