"""Builds the wheel and the sdist (PEP 517), from the project's root or from this folder.

The wheel holds a jar that Maven builds from sources outside this folder, which no common backend
allows for. This one also needs no download, so pip works wherever Maven does.
"""

import base64
import hashlib
import io
import os
import shutil
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path
from typing import Any, Iterable

if sys.version_info >= (3, 11):
    import tomllib
else:
    import tomli as tomllib

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
TARGET = ROOT / "spark-job" / "target"
PROJECT = tomllib.loads((HERE / "pyproject.toml").read_text(encoding="utf-8"))["project"]
RELEASE = f"{PROJECT['name']}-{PROJECT['version']}"

# What the wheel takes from the project, to be laid out as in the archive.
HOME_FILES = ["submit/rankfill", "submit/common.sh", "conf/*", "data/sample.csv.gz"]
# rankfill.jar leaves these out, because every Spark has them.
LIBRARIES = ["spark/jars/xz-*.jar", "spark/jars/zstd-jni-*.jar", "spark/jars/slf4j-api-*.jar"]
LICENCES = ["LICENSE", "NOTICE"]
PACKAGE_FILES = ["rankfill/*.py", "rankfill/*.json", "rankfill/py.typed"]
SOURCES = ["README.md", "pyproject.toml", "pom.xml", ".mvn/*", "*/pom.xml", "*/src/main/**/*"]
SOURCES += ["*/src/assembly/*", "spark-job/python/*.*"]


def build_wheel(wheel_directory: str, config_settings: Any = None, *more: Any, **named: Any) -> str:
    _build_jar()
    files = _read(HERE, PACKAGE_FILES)
    files.update(_read(ROOT, HOME_FILES, "rankfill/_home/"))
    files.update(_read(TARGET, ["rankfill.jar", *LIBRARIES], "rankfill/_home/lib/"))
    # The launcher would otherwise make this file, and pip would leave it behind.
    files["rankfill/_home/lib/spark/RELEASE"] = b""
    return _write_wheel(wheel_directory, files)


def build_editable(
    wheel_directory: str, config_settings: Any = None, *more: Any, **named: Any
) -> str:
    _build_jar()
    return _write_wheel(wheel_directory, {"rankfill.pth": os.fsencode(HERE) + b"\n"})


def build_sdist(sdist_directory: str, config_settings: Any = None) -> str:
    in_package = ["spark-job/python/" + pattern for pattern in PACKAGE_FILES]
    files = _read(ROOT, [*SOURCES, *HOME_FILES, *LICENCES, *in_package], RELEASE + "/")
    files[RELEASE + "/PKG-INFO"] = _metadata()
    name = RELEASE + ".tar.gz"
    with tarfile.open(Path(sdist_directory, name), "w:gz", format=tarfile.PAX_FORMAT) as archive:
        for path, content in files.items():
            entry = tarfile.TarInfo(path)
            entry.size, entry.mode = len(content), _mode(content)
            entry.mtime = int((ROOT / "pom.xml").stat().st_mtime)
            archive.addfile(entry, io.BytesIO(content))
    return name


def _build_jar() -> None:
    maven = shutil.which("mvn")
    if maven is None:
        sys.exit("Building Rankfill needs a JDK 17 or newer and Maven, and mvn was not found.")
    goals = ["package", "-pl", "spark-job", "-am", "-Dmaven.test.skip", "-Dassembly.skipAssembly"]
    if subprocess.call([maven, "-B", "-q", *goals], cwd=ROOT, stdin=subprocess.DEVNULL) != 0:
        sys.exit("Maven could not build rankfill.jar. Its messages are above.")


def _read(folder: Path, patterns: Iterable[str], prefix: str = "") -> dict[str, bytes]:
    files = {}
    for pattern in patterns:
        found = sorted(path for path in folder.glob(pattern) if path.is_file())
        if not found:
            sys.exit(
                f"Building Rankfill needs its whole checkout, and {folder / pattern} is missing."
            )
        files.update({prefix + p.relative_to(folder).as_posix(): p.read_bytes() for p in found})
    return files


def _mode(content: bytes) -> int:
    return 0o755 if content.startswith(b"#!") else 0o644


def _metadata() -> bytes:
    lines = ["Metadata-Version: 2.1", "Name: " + PROJECT["name"], "Version: " + PROJECT["version"]]
    lines += ["Summary: " + PROJECT["description"], "License: " + PROJECT["license"]["text"]]
    lines += ["Requires-Python: " + PROJECT["requires-python"]]
    lines += ["Requires-Dist: " + each for each in PROJECT["dependencies"]]
    for extra, needed in PROJECT["optional-dependencies"].items():
        lines += ["Provides-Extra: " + extra]
        lines += [f'Requires-Dist: {each}; extra == "{extra}"' for each in needed]
    lines += ["Description-Content-Type: text/markdown", "", ""]
    return "\n".join(lines).encode() + (ROOT / "README.md").read_bytes()


def _write_wheel(folder: str, files: dict[str, bytes]) -> str:
    info = RELEASE + ".dist-info/"
    scripts = "".join(f"{name} = {target}\n" for name, target in PROJECT["scripts"].items())
    files = {
        **files,
        **_read(ROOT, LICENCES, info),
        info + "METADATA": _metadata(),
        info + "WHEEL": b"Wheel-Version: 1.0\nGenerator: rankfill\n"
        b"Root-Is-Purelib: true\nTag: py3-none-any\n",
        info + "entry_points.txt": ("[console_scripts]\n" + scripts).encode(),
    }
    record = ""
    for path, content in files.items():
        digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
        record += f"{path},sha256={digest},{len(content)}\n"
    files[info + "RECORD"] = (record + info + "RECORD,,\n").encode()
    name = RELEASE + "-py3-none-any.whl"
    with zipfile.ZipFile(Path(folder, name), "w") as wheel:
        for path, content in files.items():
            entry = zipfile.ZipInfo(path)
            entry.external_attr = (0o100000 | _mode(content)) << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED)
    return name
