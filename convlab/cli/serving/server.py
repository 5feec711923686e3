"""The dashboard's server: Voilà's renderer and static files, behind a short list of routes."""

import asyncio
import logging
import os
import signal
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import DictLoader, Environment
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado import web
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila import __version__ as voila_version
from voila.app import Voila
from voila.configuration import VoilaConfiguration
from voila.utils import get_page_config, get_voila_labextensions_path

from convlab import __version__
from convlab.cli.serving import assets, handlers, jupyter
from convlab.cli.serving.access import Access, bind, is_loopback
from convlab.cli.serving.cells import run_cells
from convlab.cli.serving.kernels import KERNEL_OPTIONS
from convlab.cli.serving.kernels.client import CellClient
from convlab.cli.serving.kernels.forking import WarmProcess
from convlab.cli.serving.kernels.provisioner import ForkingKernelManager
from convlab.cli.serving.markdown import ProseRenderer
from convlab.cli.serving.options import SCENARIO_VARIABLE
from convlab.cli.serving.room import Room
from convlab.cli.serving.text import PageText, PageTexts
from convlab.course.syllabus import COURSE_VARIABLE, EXPLORER

TIDY_INTERVAL = 0.25  # seconds
MAX_REQUEST_BODY = 64 * 1024  # bytes; only the token form is ever posted
IDLE_TIMEOUT = 5  # seconds; a browser would keep six unused connections open for minutes
OPEN_FILES = 8192
# Voilà's scripts keep their names from release to release, so browsers may keep them only under this address.
VOILA_SCRIPTS = f"/voila/static/{voila_version}-{__version__}"
LONGEST_SOCKET_FOLDER = 45  # bytes; Jupyter's name for a socket takes 51 more, and Linux allows 107
STOP_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


@dataclass(frozen=True)
class Plan:
    folder: Path
    access: Access
    port: int
    max_visitors: int
    grace: float
    open_browser: bool
    scenario: bytes | None
    fork: bool


def serve(plan: Plan) -> None:
    """Run the dashboard until Ctrl-C."""
    jupyter.prepare_environment()
    os.environ[COURSE_VARIABLE] = str(plan.folder)
    jupyter.restore_media_types()
    logging.getLogger("tornado.general").setLevel(logging.ERROR)  # it warns of every refused request
    _allow_many_open_files()
    sockets = bind(plan.access.host, plan.port)
    # ZeroMQ needs a selector loop, which is not the default on Windows.
    with (
        tempfile.TemporaryDirectory(prefix="convlab-", ignore_cleanup_errors=True) as scratch,
        asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner,
    ):
        if plan.scenario is not None:  # a copy, so that every visitor gets the one that was checked
            copy = Path(scratch, "scenario.json")
            copy.write_bytes(plan.scenario)
            os.environ[SCENARIO_VARIABLE] = str(copy)
        with closing(WarmProcess(plan.folder)) if plan.fork else nullcontext() as warm:
            runner.run(_serve(plan, sockets, scratch, warm))


def _allow_many_open_files() -> None:
    """Each visitor takes a few dozen, and the usual limit is 256 on macOS and 1,024 on Linux."""
    if sys.platform != "win32":
        import resource

        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        wanted = OPEN_FILES if hard == resource.RLIM_INFINITY else min(OPEN_FILES, hard)
        if 0 <= soft < wanted:
            resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


async def _serve(
    plan: Plan, sockets: list[socket.socket], connection_files: str, warm: WarmProcess | None
) -> None:
    stopping = threading.Event()
    for name in STOP_SIGNALS:
        # Under nohup, SIGHUP is ignored and must stay so.
        if hasattr(signal, name) and (name != "SIGHUP" or signal.getsignal(signal.SIGHUP) != signal.SIG_IGN):
            signal.signal(getattr(signal, name), lambda *_: stopping.set())
    voila = _configure_voila(plan, connection_files)
    settings = voila.init_settings()
    extensions = assets.output_extensions(get_voila_labextensions_path())
    voila.voila_configuration.extension_allowlist = list(extensions)
    page_config = get_page_config(voila.base_url, settings, voila.log, voila.voila_configuration)
    texts = PageTexts(voila, page_config | {"fullStaticUrl": VOILA_SCRIPTS}, plan.folder)
    room = Room(
        voila.kernel_manager,
        partial(_run, voila.kernel_manager, warm),
        plan.max_visitors,
        plan.grace,
        spare_text=None if warm else partial(texts.get, EXPLORER),
    )
    settings |= {
        "room": room,
        "texts": texts,
        "allow_remote_access": not plan.access.local_names_only,
        "compress_response": not plan.access.local_names_only,  # a room shares one wireless network
        "default_handler_class": handlers.NotFound,
        "jinja2_env": Environment(loader=DictLoader({"error.html": "{{ status_code }}"})),  # for static files
        "log_function": lambda handler: None,  # addresses hold tokens and kernel ids
    }
    application = web.Application(_routes(voila, extensions), **settings)
    server = HTTPServer(application, max_body_size=MAX_REQUEST_BODY, idle_connection_timeout=IDLE_TIMEOUT)
    server.add_sockets(sockets)
    try:
        _announce(plan, port=sockets[0].getsockname()[1])
        while not stopping.is_set():
            await room.tidy()
            await texts.make_one_ahead()
            await asyncio.sleep(TIDY_INTERVAL)
    finally:
        server.stop()
        await room.close()
    with suppress(OSError):  # the terminal may be gone
        print("Stopped.")


def _configure_voila(plan: Plan, connection_files: str) -> Any:
    """No configuration file is read: one in the current folder could undo the guarantees, or run code."""
    config = Config()
    config.VoilaConfiguration.template = jupyter.TEMPLATE
    config.VoilaConfiguration.kernel_spec_manager_class = jupyter.OwnKernelOnly
    config.VoilaConfiguration.allow_template_override = "NO"
    config.VoilaConfiguration.allow_theme_override = "NO"
    config.VoilaConfiguration.attempt_fix_notebook = False
    config.VoilaExporter.markdown_renderer_class = ProseRenderer
    config.PasswordIdentityProvider.allow_password_change = False  # or any visitor could set one
    config.KernelManager.client_factory = CellClient
    config.KernelManager.autorestart = False  # a new kernel would not have the page's widgets
    if plan.fork and len(os.fsencode(connection_files)) <= LONGEST_SOCKET_FOLDER:
        # Sockets in a private folder. With ports, two kernels that start together may pick the same one.
        config.KernelManager.transport = "ipc"
    else:
        config.MappingKernelManager.transport_encryption = "auto"
    config.AsyncMappingKernelManager.kernel_manager_class = (
        f"{ForkingKernelManager.__module__}.ForkingKernelManager"
    )
    voila = Voila.instance(  # as the application, it also logs the errors in notebooks
        config=config,
        root_dir=str(plan.folder),
        token=plan.access.token,
        connection_dir=connection_files,
        kernel_websocket_connection_class=jupyter.NoDelayConnection,
        log_level=logging.ERROR,
    )
    voila.log.setLevel(logging.ERROR)  # or a record is made of every message, only to be dropped
    voila.voila_configuration = VoilaConfiguration(parent=voila)
    voila.setup_template_dirs()
    return voila


def _routes(voila: Any, extensions: dict[str, dict[str, Path]]) -> list[Any]:
    """Voilà's routes that list folders and serve files are left out."""
    kernel = r"(?P<kernel_id>[0-9a-f-]{36})"
    static = assets.files_in(voila.static_paths)
    return [
        (r"/", handlers.RedirectToExplorer),
        (r"/login", handlers.Login),
        (r"/voila/render/(.*)", handlers.Notebook),
        (rf"/voila/api/shutdown/{kernel}", handlers.Goodbye),
        (rf"/api/kernels/{kernel}", KernelHandler),
        (rf"/api/kernels/{kernel}/channels", handlers.WidgetChannel),
        assets.route(VOILA_SCRIPTS, assets.bundled(static, voila.connection_dir), lasting=True),
        assets.route("/voila/static", static, lasting=False),
        assets.route(f"/voila/templates/{jupyter.TEMPLATE}/static", static, lasting=False),
        # The name of an extension's script holds a hash of its content.
        *(
            assets.route(f"/voila/labextensions/{name}", files, lasting=True)
            for name, files in extensions.items()
        ),
        *(route for route in voila.init_handlers() if route[0].startswith("/voila/api/themes/")),
    ]


async def _run(kernels: Any, warm: WarmProcess | None, text: PageText, kernel_id: str) -> str:
    starting = asyncio.create_task(
        kernels.start_kernel(
            kernel_id=kernel_id,
            path="",
            fork=warm and partial(warm.fork, text.name),
            extra_arguments=KERNEL_OPTIONS,
        )
    )
    try:
        await asyncio.shield(starting)
    except asyncio.CancelledError:
        await starting  # Jupyter would lose track of a kernel whose start is cut short
        raise
    return await run_cells(text.name, text.code, kernels.get_kernel(kernel_id))


def _announce(plan: Plan, port: int) -> None:
    access = plan.access
    print(f"The convlab dashboard is at {access.url(port)}")
    if not is_loopback(access.host):
        print(f"Up to {plan.max_visitors} visitors can open {access.url(port, for_others=True)}")
        if not access.token:
            print("There is no token: anyone who can reach this computer can come in.")
    print("Press Ctrl-C to stop.", flush=True)
    if plan.open_browser:  # some browsers do not return until they are closed
        threading.Thread(target=webbrowser.open, args=[access.url(port)], daemon=True).start()
