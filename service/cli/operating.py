"""Commands against a running service."""

import typer

commands = typer.Typer()
