"""Memory's record: its format, power cuts, and foreign content."""

import binascii
import os
import random
import struct

import pytest
from pytest import approx

from rohm_backlight.ambient import Ambient
from rohm_backlight.care.record import Record
from rohm_backlight.memory import Memory

# Written by release 1.1.0: first 0.2, and then 0.8 with a shift of -0.2. Never change it.
FORMAT_1 = bytes.fromhex("52424c013333ffff00368801 52424c01cccccccc00859d02")


def slot(level, shift, serial, version=1):
    """A slot from the manual's table alone."""
    body = struct.pack("<3sBH", b"RBL", version, level) + (shift + 65535).to_bytes(3, "little")
    return body + struct.pack("<HB", binascii.crc_hqx(body + bytes([serial]), 0xFFFF), serial)


def read(content):
    return Record(bytearray(content), 0).read()


@pytest.mark.parametrize("in_file", [False, True])
def test_a_record_of_format_1_still_opens(bench, run, tmp_path, in_file):
    (path := tmp_path / "brightness").write_bytes(FORMAT_1)
    memory = Memory(bench.light, path if in_file else bytearray(FORMAT_1))
    assert bench.light.brightness == 0.8
    ambient = Ambient(bench.light, lambda: 500)
    run(bench, 2, memory, ambient)
    assert (ambient.shift, bench.light.brightness) == (-0.2, approx(0.5, abs=1e-4))


def test_the_bytes_are_as_the_manual_says():
    record = Record(store := bytearray(24), 0)
    record.write(13107, 0)
    record.write(52428, -13107)
    assert store == slot(13107, 0, 1) + slot(52428, -13107, 2) == FORMAT_1


@pytest.mark.parametrize("blank", [b"\x00", b"\xff"])
def test_a_power_cut_after_any_byte_gives_the_old_value_or_the_new(blank):
    """Over two laps of the serial. Every third save begins on what a cut left."""
    rng, store, old = random.Random(1), bytearray(blank * 24), None
    for save in range(800):
        new = (rng.randrange(65536), rng.randint(-65535, 65535))
        before = bytes(store)
        Record(store, 0).write(*new)
        cuts = [store[:count] + before[count:] for count in range(25)]
        found = [read(cut) for cut in cuts]
        assert (set(found), found[0], found[-1]) == ({old, new}, old, new)
        if save % 3 == 2:
            store = rng.choice(cuts)
        old = read(store)


def test_a_byte_that_a_cut_left_half_written_gives_the_old_value_or_the_new():
    before, after = slot(1, 0, 1) + slot(2, 0, 2), slot(3, 0, 3) + slot(2, 0, 2)
    for at in range(12):
        for garbage in range(256):
            assert read(after[:at] + bytes([garbage]) + before[at + 1 :]) in {(2, 0), (3, 0)}


@pytest.mark.parametrize("offset", [0, 5])
def test_a_file_that_was_cut_short_opens_and_takes_the_next_save(tmp_path, offset):
    path = tmp_path / "brightness"
    for count in range(25):
        path.write_bytes(bytes(offset) + FORMAT_1[:count])
        record = Record(path, offset)
        assert record.read() == [None, (13107, 0), (52428, -13107)][count // 12]
        record.write(7, 0)
        assert Record(path, offset).read() == (7, 0)


def test_a_sector_erase_at_worst_gives_the_default():
    assert {read(FORMAT_1[:count] + b"\xff" * (24 - count)) for count in range(12)} == {None}


def test_any_flipped_bit_spoils_only_its_own_slot():
    for bit in range(24 * 8):
        store = bytearray(FORMAT_1)
        store[bit // 8] ^= 1 << bit % 8
        assert read(store) == ((52428, -13107) if bit < 96 else (13107, 0))


@pytest.mark.parametrize(
    "content",
    [
        bytes(24),
        b"\xff" * 24,
        b'{"brightness": 0.9000}\r\n',
        random.Random(1).randbytes(24),
        slot(1, 0, 1, version=2) * 2,
    ],
    ids=["zeros", "erased", "text", "noise", "a later version"],
)
def test_blank_or_foreign_content_gives_the_default_until_a_save(bench, content):
    memory = Memory(bench.light, store := bytearray(content), default=0.2)
    assert (bench.light.brightness, memory.saved, store) == (0.2, None, content)
    bench.light.level = 9
    memory.save()
    assert read(store) == (9, 0)


@pytest.mark.parametrize("in_file", [False, True])
def test_only_the_24_bytes_at_the_offset_are_touched(tmp_path, in_file):
    (path := tmp_path / "settings").write_bytes(store := bytearray(b"x" * 64))
    record = Record(path if in_file else store, 10)
    for level in 1, 2, 3:
        record.write(level, 0)
    content = path.read_bytes() if in_file else store
    assert content == b"x" * 10 + slot(3, 0, 3) + slot(2, 0, 2) + b"x" * 30


def test_the_serial_goes_round_after_254():
    Record(store := bytearray(slot(1, 0, 253) + slot(2, 0, 254)), 0).write(3, 0)
    assert (store, read(store)) == (slot(3, 0, 1) + slot(2, 0, 254), (3, 0))


def test_a_slot_needs_a_serial_in_range_whatever_its_check():
    for level in range(600):  # so that the check has each kind of byte
        found = [read(slot(level, 0, serial) + bytes(12)) for serial in (0, 1, 254, 255)]
        assert found == [None, (level, 0), (level, 0), None]


def test_a_slot_without_its_last_byte_is_none_whatever_its_check(tmp_path):
    body = slot(1, 0, 1)[:9]
    (path := tmp_path / "cut").write_bytes(body + struct.pack("<H", binascii.crc_hqx(body, 0xFFFF)))
    assert Record(path, 0).read() is None


def test_a_save_to_a_file_is_forced_onto_the_disk(tmp_path, monkeypatch):
    path, synced = tmp_path / "brightness", []
    monkeypatch.setattr(os, "fsync", lambda descriptor: synced.append(path.read_bytes()))
    Record(path, 0).write(7, 0)
    assert synced == [slot(7, 0, 1)]
