"""The command's entry. It loads next to nothing until Ctrl-C and errors are taken care of."""

import sys


def main() -> None:
    try:
        from loadpath.stopping import run_command

        run_command(_command)
    except KeyboardInterrupt:
        raise SystemExit(130) from None
    except MemoryError:
        print("loadpath: there is not enough memory for this run", file=sys.stderr)
        raise SystemExit(2) from None


def _command() -> None:
    from loadpath.cli import app

    app(prog_name="loadpath")


if __name__ == "__main__":
    main()
