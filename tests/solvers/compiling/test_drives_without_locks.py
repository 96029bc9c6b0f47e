import errno

import pytest

from solvers.support.compiling import listeners


@pytest.mark.parametrize("answer", ["ENOLCK", "ENOSYS", "EOPNOTSUPP"])
def test_compiling_goes_ahead_on_a_drive_without_locks(tmp_path, monkeypatch, answer):
    """This is what sets the lowest version of filelock."""
    refusals = []

    def flock(*_):
        if len(refusals) == 10:
            pytest.fail("it keeps trying")
        refusals.append(answer)
        raise OSError(getattr(errno, answer), "no locks here")

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", flock)
    with listeners.compiling(tmp_path, "kernel"):
        assert refusals
