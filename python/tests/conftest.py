from pathlib import Path

import acetate
import pytest


@pytest.fixture
def puppet_path():
    """A blue body, a red nose and a green hand, with the clips Wave, Run and Fall."""
    return Path(__file__).with_name("puppet.gltf")


@pytest.fixture
def puppet(puppet_path):
    return acetate.Scene.load(puppet_path)


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
