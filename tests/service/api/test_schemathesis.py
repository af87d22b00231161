"""Requests generated from the OpenAPI schema, valid and not, against the real service."""

import os
import subprocess
import sys

import pytest

from schemas.event_examples import FLEET
from tests.running import OPERATOR_KEY

pytestmark = pytest.mark.slow

# Most ids would name nothing, and a 404 is all that would be tested.
CONFIGURATION = """
hooks = "hooks_of_test"

[parameters]
"path.fleet" = "night"
"path.vehicle" = "V1"
"query.wait" = 0
# A plan that is not there yet is 503 by design.
"query.through" = 0

# A body that fits the schema may still name a site that the fleet lacks, which is 422 by design.
[checks.positive_data_acceptance]
expected-statuses = ["2xx", "304", "403", "404", "409", "422"]

# Never ends.
[[operations]]
include-operation-id = "stream_feed"
enabled = false
"""

# A generated host would be looked up on the network, and a revoked key would end the test.
HOOKS = """
import schemathesis

@schemathesis.hook
def before_call(context, case, kwargs):
    if isinstance(case.body, dict) and isinstance(case.body.get("url"), str):
        case.body["url"] = "http://127.0.0.1:9/"
    if (case.path_parameters or {}).get("key") == "OWN_KEY":
        case.path_parameters["key"] = "another"
"""


def test_the_service_keeps_to_its_schema(hostler, tmp_path):
    options = "--workers", 1, "--improvers", 0, "--time-limit", 0.1, "--search-time-limit", 0.1, "--rate-limit", 0
    service = hostler("serve", "--data", tmp_path / "data", *options)
    api = service.client()
    api.put("/v1/fleets/night", json=FLEET)
    api.get("/v1/fleets/night/plan?wait=50").raise_for_status()
    (tmp_path / "schemathesis.toml").write_text(CONFIGURATION)
    (tmp_path / "hooks_of_test.py").write_text(HOOKS.replace("OWN_KEY", api.get("/v1/keys").json()["keys"][0]["id"]))
    command = [sys.executable, "-m", "schemathesis.cli", "run", str(api.base_url.join("/openapi.json"))]
    command += ["--header", f"Authorization: Bearer {OPERATOR_KEY}", "--seed", "1", "--no-color"]
    command += os.environ.get("SCHEMATHESIS_OPTIONS", "--phases examples,fuzzing --max-examples 5").split()
    run = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=1800)
    assert run.returncode == 0, run.stdout + run.stderr
    assert service.logged("request.failed") == []
