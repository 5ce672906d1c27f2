import pytest


@pytest.fixture(autouse=True)
def compiled(solver):
    pass
