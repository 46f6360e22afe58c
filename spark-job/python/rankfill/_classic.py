"""Reaches rankfill.jar in a classic Spark session, and adds it to one that was started without."""

from typing import Any

from rankfill import _java

# The last context that was given the jar here.
_supplied: Any = None
_ADVICE = "Start Spark with --jars rankfill.jar, or install the jar as a cluster library."


def active_context() -> Any:
    import pyspark

    # A client for Spark Connect alone has no such class.
    return getattr(getattr(pyspark, "SparkContext", None), "_active_spark_context", None)


def java_class(name: str) -> Any:
    context = active_context()
    if context is None:
        raise RuntimeError(
            "rankfill.ml needs a running Spark session. Without one, use rankfill.fit."
        )
    # A later context of the same JVM finds the classes too, but its executors would lack them.
    if context is not _supplied and (_supplied is not None or _is_missing(context, name)):
        _add_jar(context)
    if _is_missing(context, name):
        raise RuntimeError(f"rankfill.jar is not on Spark's class path. {_ADVICE}")
    return getattr(context._jvm, "rankfill.ml." + name)


def _is_missing(context: Any, name: str) -> bool:
    return type(getattr(context._jvm, "rankfill.ml." + name)).__name__ == "JavaPackage"


def _add_jar(context: Any) -> None:
    """``addJar`` serves only the executors. The driver's own class loader needs the jar too."""
    global _supplied
    jvm, jar = context._jvm, _java.jar()
    loader = jvm.Thread.currentThread().getContextClassLoader()
    while loader is not None and not loader.getClass().getName().endswith("MutableURLClassLoader"):
        loader = loader.getParent()
    if loader is None or not jar.is_file():
        return
    address = jvm.java.io.File(str(jar)).toURI()
    loader.addURL(address.toURL())
    context._jsc.addJar(address.toString())
    _supplied = context
