"""Finds rankfill.jar, and makes the command that starts it."""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path
from typing import NoReturn, Optional

_PACKAGE = Path(__file__).resolve().parent


def _home() -> Optional[Path]:
    """The folder with submit/ and conf/: the wheel's own, or a checkout."""
    for folder in (_PACKAGE / "_home", _PACKAGE.parent.parent.parent):
        if (folder / "submit" / "rankfill").is_file():
            return folder
    return None


def jar() -> Path:
    """The jar of the wheel or the checkout, or the one that this package was imported from."""
    home = _home()
    if home is None:
        return _PACKAGE.parent
    return home / ("spark-job/target" if (home / "pom.xml").exists() else "lib") / "rankfill.jar"


def command(*arguments: str) -> tuple[list[str], dict[str, str]]:
    """The words and the environment that run a Rankfill command."""
    java_home = os.environ.get("JAVA_HOME")
    java = os.path.join(java_home, "bin", "java") if java_home else "java"
    if shutil.which(java) is None:
        raise RuntimeError(
            f"Java 17 or newer is needed, and {java} was not found. Install it, or set JAVA_HOME."
        )
    environment = dict(os.environ)
    home, bash = _home(), shutil.which("bash")
    if home is None or bash is None or os.name == "nt":
        # The script only makes Java start and run faster, so a system without Bash can do without.
        options = os.environ.get("RANKFILL_JAVA_OPTS", "").split()
        options = ["-XX:MaxRAMPercentage=50", "--add-modules=jdk.incubator.vector", *options]
        libraries = jar().parent / "spark" / "jars" / "*"
        path = [str(jar()), str(libraries)] if home == _PACKAGE / "_home" else [str(jar())]
        words = [java, *options, "-cp", os.pathsep.join(path), "rankfill.launcher.Launcher"]
        return [*words, *arguments], environment
    if home == _PACKAGE / "_home":
        # pip would leave behind what the script wrote into the package.
        cache = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        environment.setdefault("RANKFILL_CACHE", os.path.join(cache, "rankfill"))
    return [bash, str(home / "submit" / "rankfill"), *arguments], environment


def main() -> NoReturn:
    """The ``rankfill`` command."""
    try:
        words, environment = command(*sys.argv[1:])
    except RuntimeError as missing:
        sys.exit(f"rankfill: {missing}")
    # The wheel has no Spark, so a command that needs one takes PySpark's if there is no other.
    pyspark = importlib.util.find_spec("pyspark")
    submit = shutil.which("spark-submit")
    if pyspark and pyspark.origin and (not submit or submit.startswith(sys.prefix + "/bin/spark")):
        environment.setdefault("SPARK_HOME", os.path.dirname(pyspark.origin))
    if os.name == "nt":
        sys.exit(subprocess.call(words, env=environment))
    os.execvpe(words[0], words, environment)
