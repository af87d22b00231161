"""Compiles the planners' kernels while Hostler is being installed, so that no command has to wait for that."""

import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileKernels(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        environment = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
        # The search's own `warm` calls the rule-book's.
        paths = [path.relative_to(self.root) for path in Path(self.root).glob("solvers/**/warm.py")]
        packages = [".".join(path.parent.parts) for path in paths if path.parent.name != "rules"]
        commands = [[sys.executable, "-c", f"from {name}.warm import warm; warm()"] for name in packages]
        for process in [subprocess.Popen(command, cwd=self.root, env=environment) for command in commands]:
            # numba compiles on first use whatever it does not find, or finds built for another processor.
            if process.wait():
                self.app.display_warning("Some kernels were not compiled now, and will be on first use.")
        for path in Path(self.root).glob("solvers/**/__pycache__/*.nb[ci]") if version != "editable" else ():
            build_data["force_include"][str(path)] = str(path.relative_to(self.root))
