"""compose.yaml, as docker-compose reads it. No container is started."""

import os
import shutil
import subprocess

import pytest
import yaml

from xfer.service import settings

SECRETS = {"XFER_TOKEN": "load1", "XFER_TRANSFER_TOKEN": "transfer2", "POSTGRES_PASSWORD": "password3"}


@pytest.fixture(scope="module")
def config(root, tmp_path_factory):
    folder = tmp_path_factory.mktemp("compose")  # Away from the checkout's .env.
    shutil.copy(root / "compose.yaml", folder)

    def read(*flags, **variables):
        env = {"PATH": os.environ["PATH"], "HOME": str(folder), **variables}
        command = ["docker-compose", *flags, "config"]
        done = subprocess.run(command, cwd=folder, env=env, capture_output=True, encoding="utf-8")
        assert done.returncode == 0 and "not set" not in done.stderr, done.stderr
        return yaml.safe_load(done.stdout)["services"]

    return read


@pytest.fixture(scope="module")
def cluster(config):
    return config("--profile", "cluster", **SECRETS)


def test_one_service_needs_no_variables(config):
    default = {name: service for name, service in config().items() if not service.get("profiles")}
    assert list(default) == ["xfer"]
    assert "XFER_DATABASE" not in default["xfer"]["environment"]


def test_no_secret_has_a_default(config):
    environments = [each.get("environment", {}) for each in config("--profile", "cluster").values()]
    found = {(name, value) for each in environments for name, value in each.items() if name in SECRETS}
    assert found == {(name, "") for name in SECRETS}


def test_secrets_reach_their_services(cluster):
    for name in ("xfer", "replica"):
        assert cluster[name]["environment"]["XFER_TOKEN"] == "load1"
        assert cluster[name]["environment"]["XFER_TRANSFER_TOKEN"] == "transfer2"
    assert cluster["replica"]["environment"]["XFER_DATABASE"] == "postgresql://xfer:password3@postgres/xfer"
    assert cluster["postgres"]["environment"]["POSTGRES_PASSWORD"] == "password3"


def test_only_the_server_and_the_balancer_publish_and_only_on_loopback(cluster):
    def address(port):  # Compose 1 writes a string, Compose 2 a mapping.
        return port.split(":")[0] if isinstance(port, str) else port.get("host_ip")

    published = [(name, address(port)) for name, each in cluster.items() for port in each.get("ports", ())]
    assert sorted(published) == [("nginx", "127.0.0.1"), ("xfer", "127.0.0.1")]


@pytest.mark.parametrize(
    ("service", "volume", "folder"),
    [("xfer", "data", "/data"), ("postgres", "postgres", "/var/lib/postgresql/data")],
)
def test_rule_sets_are_kept_in_volumes(cluster, service, volume, folder):
    [mount] = cluster[service]["volumes"]
    ends = mount.split(":")[:2] if isinstance(mount, str) else [mount["source"], mount["target"]]
    assert ends == [volume, folder]


def test_each_variable_is_a_setting(cluster, root):
    """The server ignores a variable that it does not know."""
    words = (root / "Dockerfile").read_text().split()
    in_image = {word.partition("=")[0] for word in words if word.startswith("XFER_") and "=" in word}
    assert "XFER_DATA" in in_image
    known = {f"XFER_{name.upper()}" for name in settings.FIELDS}
    assert (in_image | set(cluster["replica"]["environment"])) - known == set()


@pytest.mark.parametrize("pairs", [None, "", "apertium-spa-cat apertium-es-pt"])
def test_the_pairs_are_a_build_argument(config, root, pairs):
    services = config("--profile", "cluster", **({} if pairs is None else {"PAIRS": pairs}))
    wanted = {"PAIRS": "apertium-eng-spa" if pairs is None else pairs}
    assert services["xfer"]["build"]["args"] == services["replica"]["build"]["args"] == wanted
    assert "\nARG PAIRS=apertium-eng-spa\n" in (root / "Dockerfile").read_text()
