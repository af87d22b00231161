"""A driver's work, told for people."""

from fastapi import APIRouter

router = APIRouter()
