"""Tag, review, search and count in a browser. No text leaves this computer."""

import signal
import webbrowser
from argparse import ArgumentParser, ArgumentTypeError, Namespace
from contextlib import suppress
from threading import Thread

from agts.app.library import Library
from agts.app.server import USUAL_PORT, Server
from agts.cli.options import whole_number


def configure(parser: ArgumentParser) -> None:
    parser.add_argument("corpus", nargs="?", metavar="STUDY.agts", help="open this corpus file")
    parser.add_argument(
        "--home",
        metavar="DIR",
        help="keep your corpora in this folder, and not in the system's folder for data",
    )
    parser.add_argument(
        "--port",
        type=_port,
        metavar="N",
        help=f"listen on this port of 127.0.0.1; by default {USUAL_PORT}, or else any that is free",
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the address")


def run(args: Namespace) -> int:
    server = Server(Library(args.home, args.corpus), args.port)

    def interrupt(*_: object) -> None:
        server.stop_work()
        raise KeyboardInterrupt

    # Being told to stop, or losing the terminal, is like Ctrl-C.
    for name in ("SIGINT", "SIGTERM", "SIGHUP"):
        with suppress(AttributeError, ValueError):
            if signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
                signal.signal(getattr(signal, name), interrupt)
    print(f"agts is running at {server.url}\nKeep this window open; Ctrl-C stops it.", flush=True)
    if not args.no_browser:
        # Some browsers do not return until they are closed.
        Thread(target=webbrowser.open, args=[server.url], daemon=True).start()
    server.run()
    return 0


def _port(text: str) -> int:
    if (port := whole_number(text)) > 65535:
        raise ArgumentTypeError(f"{text} is not a port; the highest is 65535")
    return port
