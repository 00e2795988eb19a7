"""Commands that turn results into profiles and tables."""

import click

COMMANDS: list[click.Command] = []
