import io

import pytest

from explorer.cli.entry import COMMANDS, main


@pytest.mark.parametrize("command", [[], *([each.__name__.rpartition(".")[2]] for each in COMMANDS)], ids=str)
@pytest.mark.parametrize("encoding", ["cp1252", "ascii"])
def test_the_help_can_be_piped_in_a_legacy_code_page(monkeypatch, command, encoding):
    pipe = io.TextIOWrapper(io.BytesIO(), encoding, write_through=True)
    monkeypatch.setattr("sys.stdout", pipe)
    with pytest.raises(SystemExit, match="0"):
        main([*command, "--help"])
    assert pipe.buffer.getvalue().startswith(b"usage: domset")
