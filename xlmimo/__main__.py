"""``python -m xlmimo``, the same as the ``xlmimo`` command."""

from .cli import main

if __name__ == "__main__":
    raise SystemExit(main())
