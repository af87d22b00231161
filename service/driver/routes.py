"""The driver page's files."""

from fastapi import APIRouter

router = APIRouter()
