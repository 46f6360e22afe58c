"""``python -m rankfill`` is the ``rankfill`` command."""

from rankfill._java import main

main()
