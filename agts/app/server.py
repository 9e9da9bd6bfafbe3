"""Serving the site on this computer alone."""

import errno
import logging
import os
import socket

from waitress.server import create_server

from agts.app.library import Library
from agts.app.site import HOST, MOST_REQUEST_BYTES, create_site
from agts.app.study import Held
from agts.errors import AgtsError

USUAL_PORT = 8317

_THREADS = 12
"""Enough that progress is still reported while several tabs have long work."""


class Server:
    def __init__(self, library: Library, port: int | None = None) -> None:
        """Listen on `port`. With None, take the usual one, or any other if that is in use."""
        logging.getLogger("waitress.queue").setLevel(logging.ERROR)
        self._held = Held(library)
        listening = _listening(port)
        self.url = f"http://{HOST}:{listening.getsockname()[1]}/"
        # A body that is only somewhat too large is read to its end, since a client that is cut
        # off while it sends never sees the answer.
        self._waitress = create_server(
            create_site(self._held),
            sockets=[listening],
            threads=_THREADS,
            max_request_body_size=2 * MOST_REQUEST_BYTES,
            ident="agts",
        )

    def run(self) -> None:
        """Serve until KeyboardInterrupt, and then give any requests a few seconds to end."""
        self._waitress.run()

    def stop_work(self) -> None:
        """Tell every long request to stop. Each leaves its corpus whole."""
        for progress in list(self._held.running.values()):
            progress.is_stopped = True


def _listening(port: int | None) -> socket.socket:
    try:
        return socket.create_server((HOST, USUAL_PORT if port is None else port))
    except OSError as error:
        if port is None:
            return _listening(0)
        is_taken = error.errno == errno.EADDRINUSE
        problem = "is in use" if is_taken else f"cannot be used ({os.strerror(error.errno or 0)})"
        raise AgtsError(f"port {port} {problem}; choose another, or leave out --port") from None
