import pytest


@pytest.fixture(autouse=True)
def isolated(tmp_path, monkeypatch):
    """No test reads the user's cache or writes into the checkout."""
    monkeypatch.setenv("BIDPROOF_CACHE", str(tmp_path / "cache"))
    monkeypatch.chdir(tmp_path)
