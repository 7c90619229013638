import pytest


@pytest.fixture(autouse=True)
def isolated():
    """In place of the window's: these tests need no Qt."""
