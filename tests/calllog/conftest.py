import pytest

from voiceapp.calllog.writer import CallLog


@pytest.fixture
def log(tmp_path):
    return CallLog(tmp_path / "odd ?name #1.db")
