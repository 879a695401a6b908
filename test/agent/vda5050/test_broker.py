"""TLS and passwords, against Mosquitto."""

import shutil
import subprocess

import pytest
from builders import require
from processes import Processes, wait_until
from virtual_vehicles import Mosquitto

from mompda_planner import InputError
from mompda_planner.agent.settings import PASSWORD_VARIABLE, AgentSettings
from mompda_planner.agent.vda5050.broker import Broker
from mompda_planner.agent.vda5050.vehicle import Vehicle

PASSWORD = "sésame ouvre-toi"


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """It holds two self-signed certificates, and the password for both sides."""
    require(shutil.which("openssl"), "openssl is not installed: sudo apt install openssl")
    require(shutil.which("mosquitto_passwd"), "Mosquitto is missing: sudo apt install mosquitto")
    folder = tmp_path_factory.mktemp("tls")
    for name in ("broker", "agent"):
        command = (
            f"openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -days 2 -subj "
            f"/CN={name} -addext subjectAltName=IP:127.0.0.1 -keyout {name}.key -out {name}.pem"
        )
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
    subprocess.run(
        ["mosquitto_passwd", "-c", "-b", folder / "users", "fleet", PASSWORD], check=True
    )
    (folder / "password").write_text(f"{PASSWORD}\r\n")
    return folder


@pytest.fixture(scope="module")
def secure(folder):
    """Return the settings with which a broker that checks everything lets us in."""
    options = (
        f"certfile {folder}/broker.pem\nkeyfile {folder}/broker.key\ncafile {folder}/agent.pem\n"
        f"require_certificate true\npassword_file {folder}/users"
    )
    with Processes(folder) as processes:
        yield {
            "broker": f"mqtts://127.0.0.1:{Mosquitto(processes, options).port}",
            "username": "fleet",
            "password_file": f"{folder}/password",
            "ca_file": f"{folder}/broker.pem",
            "cert_file": f"{folder}/agent.pem",
            "key_file": f"{folder}/agent.key",
        }


def first_answer(settings):
    """Return the connection's trouble, once the broker has answered."""
    broker = Broker(AgentSettings(**settings), {"news": 0})
    try:
        wait_until(lambda: not broker.trouble.endswith("yet"))
        if not broker.trouble:
            broker.publish("news", "hello")
            assert wait_until(lambda: list(broker.receive()))[0].payload == b"hello"
        return broker.trouble
    finally:
        broker.close()


def test_it_gets_in_with_tls_and_a_password_from_a_file(secure, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, "the file wins")
    assert first_answer(secure) == ""


def test_the_password_may_come_from_the_environment(secure, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    assert first_answer(secure | {"password_file": ""}) == ""


def test_a_wrong_password_is_named_and_not_shown(secure, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, "hunter2")
    trouble = first_answer(secure | {"password_file": ""})
    assert trouble.endswith("check username and the password")
    assert "hunter2" not in trouble


def test_a_broker_that_we_do_not_trust_is_not_spoken_to(secure):
    assert "is not trusted (self" in first_answer(secure | {"ca_file": secure["cert_file"]})


def test_a_broker_under_another_name_is_not_trusted(secure):
    renamed = secure["broker"].replace("127.0.0.1", "localhost")
    assert "is not trusted (Hostname mismatch" in first_answer(secure | {"broker": renamed})


def test_a_broker_that_wants_tls_gets_a_hint(secure):
    assert "wants mqtts://" in first_answer({"broker": secure["broker"].replace("mqtts", "mqtt")})


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"broker": ""}, "needs broker, as mqtt://HOST:PORT"),
        ({"broker": "127.0.0.1:1"}, "needs broker"),
        ({"broker": "mqtt://127.0.0.1:hunter2"}, "needs broker"),
        ({"broker": "mqtt://a..b"}, "needs broker"),
        ({"broker": "mqtt://fleet:hunter2@127.0.0.1:1"}, "broker must hold no name or password"),
        ({"manufacturer": ""}, "needs manufacturer"),
        ({"manufacturer": "A/#"}, "manufacturer is one level of a topic"),
        ({"password_file": "hunter2"}, "password_file needs a username"),
        ({"username": "fleet", "password_file": "hunter2"}, "password_file cannot be read"),
        ({"username": "fleet", "password_file": __file__}, "the password alone, on one line"),
        ({"ca_file": __file__}, "are for TLS: write broker as mqtts://"),
        ({"broker": "mqtts://127.0.0.1:1", "ca_file": __file__}, "ca_file: .* is no PEM"),
        ({"broker": "mqtts://127.0.0.1:1", "cert_file": __file__}, "cert_file: .* no PEM"),
    ],
)
def test_bad_settings_are_refused_before_any_connection(settings, message):
    usual = {"broker": "mqtt://127.0.0.1:1", "manufacturer": "Acme"}
    with pytest.raises(InputError, match=message) as refusal:
        Vehicle(AgentSettings(**usual | settings), "v1", print)
    assert "hunter2" not in str(refusal.value)
