import io
import struct
import zipfile
import zlib

import numpy as np
import PIL.Image
import pytest
import tifffile
from hypothesis import given
from hypothesis import strategies as st

import homog_core as hc
from tests.core.pictures.drawings import blobs
from tests.support import public_data

STACK = blobs((12, 24, 32), 0.6, seed=0, size=3)
PORES = STACK[0]
GREY = np.where(PORES, 40, 210).astype(np.uint8)
GREY_STACK = np.where(STACK, 40, 210).astype(np.uint8)


def pillow(picture, kind="PNG", **options):
    file = io.BytesIO()
    (picture if isinstance(picture, PIL.Image.Image) else PIL.Image.fromarray(picture)).save(
        file, kind, **options
    )
    return file.getvalue()


def tiff(array, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, array, **options)
    return file.getvalue()


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def zipped(files):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return file.getvalue()


def with_palette():
    """Its pores have the higher index and the darker colour."""
    picture = PIL.Image.fromarray(PORES.astype(np.uint8))
    picture.putpalette([250, 240, 200, 0, 0, 90])
    return picture


def turned(kind, orientation, **options):
    exif = PIL.Image.Exif()
    exif[274] = orientation
    stored = {2: GREY[:, ::-1], 3: GREY[::-1, ::-1], 5: GREY.T, 6: np.rot90(GREY), 8: np.rot90(GREY, -1)}
    return pillow(np.ascontiguousarray(stored[orientation]), kind, exif=exif, **options)


def read(source, **options):
    return hc.read_image(source, **({"pixel": "1 µm", "pores": "dark"} | options))


COLOUR = np.where(PORES[..., None], [0, 0, 120], [250, 220, 0]).astype(np.uint8)
FLAT = {
    "8 bits": lambda: pillow(GREY),
    "1 bit": lambda: pillow(~PORES),
    "16 bits": lambda: pillow(GREY.astype(np.uint16) + 1000),
    "palette": lambda: pillow(with_palette()),
    "colour": lambda: pillow(COLOUR),
    "black on transparent": lambda: pillow(np.dstack([0 * COLOUR, 255 * PORES.astype(np.uint8)])),
    "grey and alpha": lambda: pillow(np.dstack([GREY, 0 * GREY + 255])),
    "JPEG": lambda: pillow(GREY, "JPEG", quality=90),
    "CMYK JPEG": lambda: pillow(PIL.Image.fromarray(COLOUR).convert("CMYK"), "JPEG", quality=95),
    "turned JPEG": lambda: turned("JPEG", 6, quality=90),
    "BMP": lambda: pillow(GREY, "BMP"),
    **{f"TIFF turned {each}": lambda each=each: turned("TIFF", each) for each in (2, 3, 5, 6, 8)},
    "turned LZW TIFF": lambda: turned("TIFF", 6, compression="tiff_lzw"),
    "LZW TIFF": lambda: pillow(GREY, "TIFF", compression="tiff_lzw"),
    "LZW TIFF with a palette": lambda: pillow(with_palette(), "TIFF", compression="tiff_lzw"),
    "fax TIFF": lambda: pillow(~PORES, "TIFF", compression="group4"),
    "TIFF with a palette": lambda: pillow(with_palette(), "TIFF"),
    "TIFF whose 0 is white": lambda: tiff(255 - GREY, photometric="miniswhite"),
    "1-bit TIFF": lambda: tiff(PORES, photometric="miniswhite"),
    "big-endian TIFF": lambda: tiff(GREY.astype(np.uint16) * 200, byteorder=">", compression="zlib"),
    "signed TIFF": lambda: tiff(GREY.astype(np.int16) - 100),
    "float TIFF": lambda: tiff(GREY / np.float32(1e4)),
    "TIFF in planes": lambda: tiff(np.moveaxis(COLOUR, -1, 0), photometric="rgb", planarconfig="separate"),
    "npy": lambda: npy(np.asfortranarray(GREY / 255)),
    "boolean npy": lambda: npy(~PORES),
    "zip of one": lambda: zipped({"a.png": pillow(GREY)}),
    "array": lambda: GREY,
    "open file": lambda: io.BytesIO(pillow(GREY)),
}


@pytest.mark.parametrize("name", FLAT)
def test_a_picture_has_the_same_pores_however_it_is_saved(name):
    assert np.array_equal(read(FLAT[name]()).pores, PORES)
    assert np.array_equal(read(FLAT[name](), pores="light").pores, ~PORES)


SLICES = {f"scan/slice {index + 1}.png": pillow(grey) for index, grey in enumerate(GREY_STACK)}
STACKS = {
    "TIFF": lambda: tiff(GREY_STACK),
    "ImageJ": lambda: tiff(GREY_STACK, imagej=True),
    "ImageJ with one page": lambda: tiff(GREY_STACK, imagej=True, truncate=True, metadata={"axes": "ZYX"}),
    "one page": lambda: tiff(GREY_STACK, truncate=True),
    "OME": lambda: tiff(GREY_STACK, ome=True, metadata={"axes": "ZYX"}),
    "LZW": lambda: pillow(
        GREY,
        "TIFF",
        save_all=True,
        append_images=map(PIL.Image.fromarray, GREY_STACK[1:]),
        compression="tiff_lzw",
    ),
    "npy": lambda: npy(GREY_STACK),
    "zip": lambda: zipped(
        dict(sorted(SLICES.items())) | {"__MACOSX/scan/._slice 1.png": b"", "scan/log.txt": b""}
    ),
}


@pytest.mark.parametrize("name", STACKS)
def test_a_stack_has_the_same_pores_however_it_is_saved(name):
    image = read(STACKS[name]())
    assert np.array_equal(image.pores, STACK)
    assert image.warnings == ()


def test_a_folder_is_read_in_the_order_of_its_numbers_and_a_gap_is_named(tmp_path):
    (tmp_path / "scan").mkdir()
    for name, data in SLICES.items():
        (tmp_path / name).write_bytes(data)
    assert np.array_equal(read(tmp_path / "scan").pores, STACK)
    (tmp_path / "scan/slice 7.png").unlink()
    assert '"slice 8.png" follows "slice 6.png"' in read(str(tmp_path / "scan")).warnings[0]


def test_the_pixel_size_comes_from_imagej_or_ome_and_never_from_dots_per_inch():
    def imagej(array, **metadata):
        return tiff(
            array, imagej=True, resolution=(0.5, 0.5), metadata={"axes": "ZYX"[-array.ndim :], **metadata}
        )

    for unit in "um", "micron", "\\u00B5m":
        assert read(imagej(GREY, unit=unit), pixel=None).pixel_m == pytest.approx(2e-6)
    assert read(imagej(GREY_STACK, unit="nm", spacing=2), pixel=None, binning=2).pixel_m == pytest.approx(
        4e-9
    )
    ome = tiff(GREY, ome=True, metadata={"PhysicalSizeX": 3, "PhysicalSizeY": 3})
    assert read(ome, pixel=None).pixel_m == pytest.approx(3e-6)
    assert "says that a pixel is 2 µm" in read(imagej(GREY, unit="um")).warnings[0]
    with pytest.raises(hc.DesignError, match="2 µm × 2 µm × 5 µm"):
        read(imagej(GREY_STACK, unit="um", spacing=5), pixel=None)
    for source in pillow(GREY, dpi=(300, 300)), tiff(GREY, resolution=(72, 72)), imagej(GREY, unit="inch"):
        with pytest.raises(hc.DesignError, match="size of a pixel is not known"):
            read(source, pixel=None)


@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_otsus_threshold_separates_noisy_phases_and_is_reported(dtype):
    noisy = (GREY_STACK + np.random.default_rng(0).uniform(-35, 35, STACK.shape)).astype(dtype)
    image = read(noisy)
    assert np.array_equal(image.pores, STACK)
    assert "Otsu" in image.warnings[0]
    assert read(noisy, threshold=40).phi == np.mean(noisy <= 40)
    assert (
        "check it by eye" in read(np.random.default_rng(0).normal(100, 9, (50, 50)).astype(dtype)).warnings[0]
    )


def test_a_label_a_crop_and_binning_pick_the_right_pixels():
    labels = np.where(PORES, 2, np.arange(32) % 2)
    assert np.array_equal(read(labels, pores=2).pores, PORES)
    assert np.array_equal(read(pillow(with_palette()), pores=1).pores, PORES)
    with_bar = np.vstack([GREY, np.full((5, 32), 255, np.uint8)])
    assert np.array_equal(read(with_bar, crop={"y": (0, 24), "x": (3, None)}).pores, PORES[:, 3:])
    assert np.array_equal(read(np.kron(GREY, np.ones((3, 3)))[:, :-1], binning=3).pores, PORES[:, :-1])
    noise = np.random.default_rng(0).random((200, 200)) < 0.5
    assert read(noise, binning=2).phi == pytest.approx(0.5, abs=0.02)


def test_the_public_slices_disagree_on_which_value_is_pore_so_it_is_asked():
    assert read(public_data("slice-spheres.tif"), pores=0).phi == pytest.approx(0.38973, abs=1e-5)
    with pytest.raises(hc.DesignError, match=r"which phase is pore.*\(53.4 %\)"):
        hc.read_image(public_data("slice-limestone.tif"), pixel="1 µm")


def png_header(width, height):
    def chunk(data):
        return struct.pack(">I", len(data) - 4) + data + struct.pack(">I", zlib.crc32(data))

    return (
        b"\x89PNG\r\n\x1a\n"
        + chunk(b"IHDR" + struct.pack(">IIBBBBB", width, height, 8, 0, 0, 0, 0))
        + chunk(b"IDAT")
    )


def npy_header(*shape, dtype="|u1"):
    file = io.BytesIO()
    np.lib.format.write_array_header_1_0(file, {"descr": dtype, "fortran_order": False, "shape": shape})
    return file.getvalue()


REFUSED = [
    (lambda: b"", {}, "empty"),
    (lambda: b"depth,porosity\n0,0.8\n", {}, "not a picture"),
    (lambda: "no such file.png", {}, "cannot be opened"),
    (lambda: 5, {}, "comes from a path"),
    (lambda: pillow(GREY)[:80], {}, "damaged"),
    (lambda: tiff(GREY_STACK)[:3000], {}, "cut short"),
    (lambda: tiff(GREY_STACK, imagej=True)[:3000], {}, "cut short"),
    (lambda: npy(np.array([[{}, {}]] * 2)), {}, "holds object"),
    (lambda: npy(COLOUR), {}, "colour picture or a very thin stack"),
    (lambda: np.where(PORES, np.nan, 1), {}, "NaN"),
    (lambda: 0 * GREY, {}, "shows nothing"),
    (lambda: np.arange(36).reshape(6, 6) % 3, {}, "look like labels"),
    (lambda: tiff(GREY_STACK.reshape(6, 2, 24, 32), imagej=True), {}, "several channels"),
    (lambda: zipped(SLICES | {"scan/preview.png": pillow(GREY)}), {}, "order is not known"),
    (lambda: zipped(SLICES | {"scan/slice 13.png": pillow(GREY[1:])}), {}, "slices differ"),
    (lambda: zipped({"notes.txt": b""}), {}, "no pictures"),
    (lambda: zipped(SLICES)[:-40], {}, "zip is damaged"),
    (lambda: png_header(10_000, 10_000), {}, "80,000,000"),
    (lambda: png_header(10**6, 10**6), {}, "80,000,000"),
    (lambda: npy_header(1000, 1000, 1000), {}, "520,000,000"),
    (lambda: npy_header(700, 700, 700, dtype="<f8"), {}, "2,100,000,000"),
    (lambda: npy_header(10_001, 8, 8), {}, "10,000 slices"),
    (lambda: zipped({f"{index}.png": png_header(8000, 8000) for index in range(9)}), {}, "520,000,000"),
    (lambda: GREY, {"pores": None}, "which phase is pore"),
    (lambda: GREY, {"pores": "drak"}, "Did you mean 'dark'"),
    (lambda: GREY, {"pores": 7}, "No pixel has the value 7"),
    (lambda: GREY, {"pores": 40, "threshold": 9}, "threshold goes with"),
    (lambda: GREY, {"threshold": 0.5}, "one phase only"),
    (lambda: GREY, {"pixel": "2"}, "no unit"),
    (lambda: GREY, {"pixel": -1}, "pixel is -1"),
    (lambda: GREY, {"crop": (0, 0, 9, 9)}, "name its directions"),
    (lambda: GREY, {"crop": {"x": (0, 33)}}, "stop along x"),
    (lambda: GREY, {"crop": {"z": (0, 1)}}, "crop must be 'x' or 'y'"),
    (lambda: GREY, {"binning": 13}, "binning must be"),
]


@pytest.mark.parametrize(("source", "options", "message"), REFUSED, ids=[case[2] for case in REFUSED])
def test_what_cannot_be_read_is_refused_with_its_cause(source, options, message):
    with pytest.raises(hc.DesignError, match=message):
        read(source(), **options)


@given(st.sampled_from(["8 bits", "JPEG", "big-endian TIFF", "npy", "zip of one"]), st.floats(0, 1))
def test_a_file_that_is_cut_short_is_refused_or_read_rightly(name, share):
    data = FLAT[name]()
    try:
        image = read(data[: int(share * len(data))])
    except hc.DesignError:
        return
    assert np.array_equal(image.pores, PORES)


def test_an_image_takes_only_true_and_false_and_keeps_its_own_copy():
    pores = PORES.copy()
    image = hc.Image(pores[None], pixel=2e-6)
    pores[:] = False
    assert np.array_equal(image.pores, PORES)
    for bad, message in (GREY, "True and False"), (PORES[0], "two or three dimensions"):
        with pytest.raises(hc.DesignError, match=message):
            hc.Image(bad, pixel="1 µm")
