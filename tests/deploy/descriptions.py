"""The commands, variables and probes that the files under deploy/ describe."""

import json
import re
import shlex
from dataclasses import dataclass, field
from pathlib import Path

import yaml

from tests.running import OPERATOR_KEY

DEPLOY = Path(__file__).parents[2] / "deploy"
PASSWORD = "a-password-for-tests"


@dataclass
class Part:
    command: list[str]
    variables: dict[str, str]
    probe_commands: list[list[str]] = field(default_factory=list)
    probe_addresses: list[str] = field(default_factory=list)


def instructions(name):
    """Of the Dockerfile's last stage."""
    return re.findall(rf"^{name} (.*)", (DEPLOY / "Dockerfile").read_text().rpartition("\nFROM ")[2], re.MULTILINE)


def in_image(arguments, variables, command=None):
    own = dict(pair.split("=", 1) for line in instructions("ENV") for pair in shlex.split(line))
    return Part([*(command or json.loads(instructions("ENTRYPOINT")[0])), *arguments], own | variables)


def compose():
    given = {"VALKEY_PASSWORD": PASSWORD, "HOSTLER_OPERATOR_KEY": OPERATOR_KEY}
    text = re.sub(r"\$\{(\w+):\?.*?}", lambda found: given[found[1]], (DEPLOY / "compose.yaml").read_text())
    parts = {}
    for name, service in yaml.safe_load(text)["services"].items():
        make = in_image if service["image"].startswith("hostler:") else Part
        parts[name] = make(service["command"], service["environment"])
        if "healthcheck" in service:
            kind, *words = service["healthcheck"]["test"]
            parts[name].probe_commands.append(["sh", "-c", *words] if kind == "CMD-SHELL" else words)
    return parts


def manifests():
    folder = DEPLOY / "kubernetes"
    names = yaml.safe_load((folder / "kustomization.yaml").read_text())["resources"]
    return [document for name in names for document in yaml.safe_load_all((folder / name).read_text())]


def kubernetes():
    specs = [manifest["spec"].get("jobTemplate", manifest)["spec"] for manifest in manifests()]
    containers = [each for spec in specs if "template" in spec for each in spec["template"]["spec"]["containers"]]
    return {container["name"]: _contained(container) for container in containers}


def _contained(container):
    secret, variables = {"valkey-password": PASSWORD, "operator-key": OPERATOR_KEY}, {}

    def expanded(text):
        return re.sub(r"\$\$|\$\((\w+)\)", lambda found: variables[found[1]] if found[1] else "$", text)

    for each in container["env"]:
        value = expanded(each["value"]) if "value" in each else secret[each["valueFrom"]["secretKeyRef"]["key"]]
        variables[each["name"]] = value
    command, arguments = (list(map(expanded, container.get(name, []))) for name in ("command", "args"))
    is_ours = container["image"].startswith("hostler:")
    part = in_image(arguments, variables, command) if is_ours else Part(command + arguments, variables)
    ports = {port["name"]: port["containerPort"] for port in container.get("ports", [])}
    for probe in (value for name, value in container.items() if name.endswith("Probe")):
        if "exec" in probe:
            part.probe_commands.append(probe["exec"]["command"])
        elif get := probe.get("httpGet"):
            part.probe_addresses.append(f"http://127.0.0.1:{ports[get['port']]}{get['path']}")
    return part


def unit(name):
    def settings(file):
        return re.findall(r"^(\w+)=(.*)", (DEPLOY / "systemd" / file).read_text(), re.MULTILINE)

    lines = settings(f"{name}.service")
    pairs = (pair for setting, value in lines if setting == "Environment" for pair in shlex.split(value))
    variables = dict(pair.split("=", 1) for pair in pairs) | dict(settings(Path(dict(lines)["EnvironmentFile"]).name))
    return Part(shlex.split(dict(lines)["ExecStart"].replace("$$", "$").replace("%%", "%")), variables)
