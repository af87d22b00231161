"""Fleets and orders from users' files."""

from fastapi import APIRouter

router = APIRouter()
