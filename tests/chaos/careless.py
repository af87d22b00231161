"""`hostler` with its compare-and-set taken out, to show that a run can fail."""

from service.cli.main import main
from workers.store import plans

if __name__ == "__main__":
    guard = "if tonumber(version) ~= step.version - 1 then return 0 end"
    assert guard in plans._PUBLISH
    plans._PUBLISH = plans._PUBLISH.replace(guard, "")
    main()
