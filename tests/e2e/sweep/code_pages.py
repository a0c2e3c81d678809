"""Writes a Shapefile for each language driver id that GDAL knows, and for many `.cpg` spellings.

The argument is the folder to write into. Each line of the output names a file and its text as JSON.
"""

import json
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from osgeo import gdal, ogr

DRIVER_ID_OFFSET = 29
WIDTH = 200
PLACEHOLDER = b"#" * WIDTH
DOS = [437, 720, 737, 775, 850, 852, 855, 857, 858, 860, 861, 862, 863, 864, 865, 866, 869]
WINDOWS = [874, 932, 936, 949, 950, *range(1250, 1259)]
ISO_PARTS = [*range(1, 12), *range(13, 17)]
NAMES = {
    "utf-8": ["UTF-8", "utf8", "UTF 8", "65001", "UTF-8\r\n", "\ufeffUTF-8"],
    "latin-1": ["latin1", "Latin-1"],
    "cp932": ["SJIS", "Shift_JIS", "Shift-JIS"],
    "euc_jp": ["EUC-JP", "eucJP", "20932", "EUC"],
    "gbk": ["GBK", "GB2312"],
    "gb18030": ["GB18030", "54936"],
    "big5": ["Big5", "BIG-5"],
    "euc_kr": ["EUC-KR", "eucKR", "51949"],
    "koi8_r": ["KOI8-R", "KOI8R", "20866"],
    "koi8_u": ["KOI8-U", "21866"],
    "tis_620": ["TIS-620", "TIS620"],
    "mac_roman": ["macintosh", "MacRoman", "10000"],
    "mac_greek": ["MacGreek", "10006"],
    "mac_cyrillic": ["MacCyrillic", "10007"],
    "mac_latin2": ["MacCentralEurope", "10029"],
    "mac_iceland": ["MacIceland", "10079"],
    "mac_turkish": ["MacTurkish", "10081"],
}
# Python knows the code pages of the Macintosh only by name.
MAC = {"CP10000": "mac_roman", "CP10007": "mac_cyrillic", "CP10029": "mac_latin2"}


def spellings() -> Iterator[tuple[str, str]]:
    """Yields the text of a `.cpg` file with the name of Python's codec."""
    for number in DOS:
        yield from ((f"{prefix}{number}", f"cp{number}") for prefix in ["", "CP", "OEM ", "IBM"])
    for number in WINDOWS:
        for prefix in ["", "cp", "ANSI ", "windows-"]:
            yield f"{prefix}{number}", f"cp{number}"
    for part in ISO_PARTS:
        for prefix in ["8859", "8859-", "ISO 8859", "ISO-8859-", "ISO8859_"]:
            yield f"{prefix}{part}", f"iso8859_{part}"
        yield str(28590 + part), f"iso8859_{part}"
    for codec, names in NAMES.items():
        yield from ((name, codec) for name in names)


def sample(codec: str) -> str:
    """The letters of a code page of single bytes, or some words that a larger one has."""
    words = "".join(word for word in ["東京", "北京", "서울"] if fits(word, codec))
    if words:
        return words
    characters = (bytes([byte]).decode(codec, "ignore") for byte in range(128, 256))
    return "".join(filter(str.isalpha, characters))


def fits(word: str, codec: str) -> bool:
    return word.encode(codec, "ignore").decode(codec) == word


def write_template(path: Path) -> None:
    dataset = ogr.GetDriverByName("ESRI Shapefile").CreateDataSource(str(path))
    layer = dataset.CreateLayer("a", None, ogr.wkbPoint, ["ENCODING="])
    definition = ogr.FieldDefn("name", ogr.OFTString)
    definition.SetWidth(WIDTH)
    layer.CreateField(definition)
    feature = ogr.Feature(layer.GetLayerDefn())
    feature["name"] = PLACEHOLDER.decode()
    feature.SetGeometry(ogr.CreateGeometryFromWkt("POINT (8 47)"))
    layer.CreateFeature(feature)


def write(template: Path, name: str, driver_id: int, text: bytes) -> Path:
    path = template.with_stem(name)
    for suffix in [".shp", ".shx"]:
        shutil.copy(template.with_suffix(suffix), path.with_suffix(suffix))
    path.with_suffix(".prj").write_text("EPSG:4326")
    table = bytearray(template.with_suffix(".dbf").read_bytes())
    table[DRIVER_ID_OFFSET] = driver_id
    path.with_suffix(".dbf").write_bytes(table.replace(PLACEHOLDER, text.ljust(WIDTH)))
    return path


def codec_of_driver(template: Path, driver_id: int) -> str | None:
    """Python has no codec for Mazovia and Kamenický, which are the code pages 620 and 895."""
    dataset = ogr.Open(str(write(template, "probe", driver_id, b"")))
    name = dataset.GetLayer().GetMetadataItem("ENCODING_FROM_LDID", "SHAPEFILE")
    return None if name in (None, "CP620", "CP895") else MAC.get(name, name)


def main() -> None:
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    template = Path(sys.argv[1]) / "template.shp"
    write_template(template)
    stated = [(0, name, codec) for name, codec in spellings()]
    for driver_id in range(1, 256):
        if codec := codec_of_driver(template, driver_id):
            stated += [(driver_id, "", codec), (0, f"LDID/{driver_id}", codec)]
    for index, (driver_id, name, codec) in enumerate(stated):
        text = sample(codec)
        label = "".join(filter(str.isalnum, name)) or f"driver{driver_id}"
        path = write(template, f"{index}-{label}", driver_id, text.encode(codec))
        if name:
            path.with_suffix(".cpg").write_bytes(name.encode())
        print(json.dumps({"file": path.name, "text": text}))


if __name__ == "__main__":
    main()
