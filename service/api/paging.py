"""The parameters of a route that answers with part of a long list."""

from typing import Annotated

from fastapi import Query

LARGEST_NUMBER = 2**53

After = Annotated[int, Query(ge=0, le=LARGEST_NUMBER, description="How many entries to pass over.")]
Limit = Annotated[int, Query(ge=1, le=1000, description="The most entries to give.")]
