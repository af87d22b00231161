"""The console's files."""

from fastapi import APIRouter

router = APIRouter()
