import subprocess

import pytest

from tests.daemons import program


def self_signed(tmp_path_factory):
    """A self-signed certificate for 127.0.0.1 and its key, in one file whose path has a space."""
    path = tmp_path_factory.mktemp("tls") / "this server.pem"
    request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout - -out -"
    names = "-subj /CN=127.0.0.1 -addext subjectAltName=IP:127.0.0.1"
    path.write_bytes(subprocess.check_output([program("openssl", "openssl"), *f"{request} {names}".split()]))
    return path


@pytest.fixture(scope="session")
def certificate(tmp_path_factory):
    return self_signed(tmp_path_factory)


@pytest.fixture
def other_certificate(tmp_path_factory):
    return self_signed(tmp_path_factory)
