import pytest

from schemas.faults import BadInput
from schemas.parsing import parse_fleet


@pytest.fixture
def fleet_document():
    return {
        "id": "night",
        "mode": "linehaul",
        "timezone": "America/Chicago",
        "start": "2027-01-11T20:00",
        "clock": "events",
        "depot": "HUB",
        "sites": [
            {"id": "HUB", "lat": 41.88, "lon": -87.63},
            {"id": "A", "lat": 40.69, "lon": -89.59},
            {"id": "B", "lat": 42.27, "lon": -89.09},
        ],
        "vehicles": [{"id": "V1"}, {"id": "V2"}],
        "orders": [{"id": "out", "to": "A"}, {"id": "in", "from": "B"}],
    }


@pytest.fixture
def fleet(fleet_document):
    return parse_fleet(fleet_document)


@pytest.fixture
def refusal():
    """The faults, as text, with which a reader refuses its input."""

    def faults_of(read, *arguments):
        with pytest.raises(BadInput) as caught:
            read(*arguments)
        return [str(fault) for fault in caught.value.faults]

    return faults_of
