"""The command line replaces all of its files or none, on Windows too."""

import os
import sys
import threading
from pathlib import Path

import pytest
from disks import files_in, follow_windows, room_left, small_disk

from netadjust.__main__ import main
from netadjust.core.formats.writers import drafts
from netadjust.core.formats.writers.files import write_together
from netadjust.core.model.findings import NetAdjustError


@pytest.fixture
def adjust(tmp_path):
    def levelled(rise, out):
        (tmp_path / "p.csv").write_text("id,height,role\nA,100,fixed\n")
        rows = f"height_difference,A,B,{rise},1\nheight_difference,B,A,-{rise},1\n"
        (tmp_path / "o.csv").write_text("type,station,target,value,sigma\n" + rows)
        files = [tmp_path / "p.csv", tmp_path / "o.csv", "--out", out, "--report", out / "report.html"]
        return main(["adjust", *map(str, files)])

    return levelled


@pytest.mark.parametrize("name", ["observations.csv", "checks.csv", "report.html"])
def test_a_held_file_is_named_before_the_work(adjust, tmp_path, monkeypatch, capsys, name):
    out = tmp_path / "out"
    assert adjust(1.111, out) == 0
    before = files_in(out)
    follow_windows(monkeypatch)
    with (out / name).open():
        assert adjust("not even a number", out) == 1
        assert f"{name}: The file is open in another program" in capsys.readouterr().err
    assert files_in(out) == before
    assert adjust(2.222, out) == 0
    assert b"102.222" in files_in(out)["points.csv"]
    assert files_in(out).keys() == before.keys()


def test_a_file_that_is_opened_during_the_work_takes_the_others_back(tmp_path, monkeypatch):
    first, new, last = (tmp_path / name for name in ("first", "new", "last"))
    write_together({first: lambda: "earlier", last: lambda: "earlier"})
    follow_windows(monkeypatch)
    monkeypatch.setattr(drafts, "PATIENCE", 0)
    viewers = []

    def opened_meanwhile():
        viewers.append(last.open())
        return "later"

    with pytest.raises(NetAdjustError, match="last: The file is open in another program"):
        write_together({first: lambda: "later", new: lambda: "later", last: opened_meanwhile})
    viewers.pop().close()
    assert files_in(tmp_path) == {"first": b"earlier", "last": b"earlier"}


def test_a_virus_scanner_is_waited_for(tmp_path, monkeypatch):
    follow_windows(monkeypatch)
    monkeypatch.setattr(drafts, "PATIENCE", 60)
    draft = drafts.Draft(tmp_path / "points.csv")
    draft.path.write_text("new")
    threading.Timer(0.1, draft.path.open().close).start()
    drafts.put_all_in_place([draft])
    draft.discard()
    assert files_in(tmp_path) == {"points.csv": b"new"}


@pytest.mark.parametrize("stage", ["set_aside", "bring_in"])
def test_an_interruption_between_two_files_takes_the_first_back(tmp_path, monkeypatch, stage):
    files = [tmp_path / "first", tmp_path / "second"]
    write_together(dict.fromkeys(files, lambda: "earlier"))
    move = getattr(drafts.Draft, stage)

    def interrupted(draft):
        if draft.place.name == "second":
            raise KeyboardInterrupt
        move(draft)

    monkeypatch.setattr(drafts.Draft, stage, interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_together(dict.fromkeys(files, lambda: "later"))
    assert files_in(tmp_path) == {"first": b"earlier", "second": b"earlier"}


def test_a_reader_that_comes_between_two_moves_pins_no_mixture(tmp_path, monkeypatch):
    files, readers = [tmp_path / "first", tmp_path / "second"], []
    write_together(dict.fromkeys(files, lambda: "earlier"))
    follow_windows(monkeypatch)
    rename = Path.rename

    def watched(path, target):
        rename(path, target)
        if path != target and not readers:
            readers.extend(file.open() for file in files if file.exists())

    monkeypatch.setattr(Path, "rename", watched)
    with pytest.raises(NetAdjustError, match="second"):
        write_together(dict.fromkeys(files, lambda: "later"))
    readers.pop().close()
    assert files_in(tmp_path) == {"first": b"earlier", "second": b"earlier"}


@pytest.mark.parametrize("kilobytes", [0, 12, 36])
def test_a_full_disk_leaves_the_earlier_result(adjust, tmp_path, capsys, kilobytes):
    with small_disk(tmp_path / "disk") as disk:
        assert adjust(1.111, disk) == 0
        before = files_in(disk)
        with room_left(disk, kilobytes):
            assert adjust(2.222, disk) == 1
        assert "There is no room for this file" in capsys.readouterr().err
        assert files_in(disk) == before


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither these modes nor links for everyone")
def test_a_replaced_file_keeps_its_permissions_and_a_link_stays_one(tmp_path):
    file, link = tmp_path / "points.csv", tmp_path / "link.csv"
    file.write_text("earlier")
    file.chmod(0o660)
    os.utime(file, (0, 0))
    if os.geteuid() == 0:
        os.chown(file, 12, 34)
    link.symlink_to(file)
    before = file.stat()
    write_together({link: lambda: "later"})
    after = file.stat()
    assert (after.st_mode, after.st_uid, after.st_gid) == (before.st_mode, before.st_uid, before.st_gid)
    assert (file.read_text(), link.is_symlink(), after.st_mtime > 0) == ("later", True, True)


def test_a_device_is_written_to(adjust, tmp_path):
    assert adjust(1.111, tmp_path / "out") == 0
    assert main(["adjust", str(tmp_path / "p.csv"), str(tmp_path / "o.csv"), "--json", os.devnull]) == 0
    assert not Path(os.devnull).is_file()


@pytest.mark.parametrize("json", ["out/points.csv", "out/../out/report.html", "out/REPORT.HTML"])
def test_two_outputs_never_share_a_file(adjust, tmp_path, capsys, json):
    out = tmp_path / "out"
    assert adjust(1.111, out) == 0
    if not (tmp_path / json).exists():
        pytest.skip("this disk tells upper from lower case")
    before = files_in(out)
    outputs = ["--out", out, "--report", out / "report.html", "--json", tmp_path / json]
    assert main(["adjust", *map(str, [tmp_path / "p.csv", tmp_path / "o.csv", *outputs])]) == 1
    assert "Two outputs would go into this one file" in capsys.readouterr().err
    assert files_in(out) == before
