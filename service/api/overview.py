"""What a dispatcher watches."""

from fastapi import APIRouter

router = APIRouter()
