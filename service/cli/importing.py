"""`hostler import` and `hostler init`."""

import typer

commands = typer.Typer()
