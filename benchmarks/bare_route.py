"""What intake is measured against: a FastAPI route that does one XADD and nothing else."""

import sys

import uvicorn
from fastapi import FastAPI, Request
from redis.asyncio import Redis

if __name__ == "__main__":
    app, redis = FastAPI(), Redis.from_url(sys.argv[1])

    @app.post("/v1/fleets/{fleet}/events", status_code=202)
    async def post(fleet: str, request: Request) -> dict[str, str]:
        return {"sequence": (await redis.xadd(f"bare:{fleet}", {"event": await request.body()})).decode()}

    uvicorn.run(app, port=int(sys.argv[2]), log_level="warning")
