import sys

from qdesk.cli.main import main

if __name__ == "__main__":
    # An installed Qdesk has no other Python to run `qdesk.io.isolation`'s process with.
    if sys.argv[1:] == ["--serve-as-reader"]:
        from qdesk.io.isolation import serve

        serve()
    else:
        raise SystemExit(main())
