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
from collections.abc import AsyncIterator
from contextlib import closing, nullcontext, suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from jinja2 import DictLoader, Environment, FileSystemBytecodeCache
from jupyter_server.services.kernels.handlers import KernelHandler
from tornado import web
from tornado.httpserver import HTTPServer
from traitlets.config import Config
from voila.app import Voila
from voila.configuration import VoilaConfiguration
from voila.notebook_renderer import NotebookRenderer
from voila.static_file_handler import TemplateStaticFileHandler
from voila.utils import get_page_config

from convlab.cli.serving import handlers, jupyter
from convlab.cli.serving.access import Access, bind, is_loopback
from convlab.cli.serving.kernels.forking import WarmProcess
from convlab.cli.serving.kernels.provisioner import ForkingKernelManager
from convlab.cli.serving.options import SCENARIO_VARIABLE
from convlab.cli.serving.room import SPARE_PAGES, Room
from convlab.course.syllabus import EXPLORER, pages

TIDY_INTERVAL = 0.25  # seconds
MAX_REQUEST_BODY = 64 * 1024  # bytes; only the token form is ever posted
IDLE_TIMEOUT = 5  # seconds; a browser would keep six unused connections open for minutes
OPEN_FILES = 8192
STATIC_ROUTES = ("/voila/static/", "/voila/api/themes/", "/voila/labextensions/")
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
    room = Room(
        voila.kernel_manager,
        partial(_render, voila, settings, warm),
        plan.max_visitors,
        plan.grace,
        0 if warm else SPARE_PAGES,
    )
    settings |= {
        "room": room,
        "notebooks": {EXPLORER, *(page.file for page in pages(plan.folder))},
        "allow_remote_access": not plan.access.local_names_only,
        "compress_response": not plan.access.local_names_only,  # a room shares one wireless network
        "default_handler_class": handlers.NotFound,
        "jinja2_env": Environment(loader=DictLoader({"error.html": "{{ status_code }}"})),  # for static files
        "log_function": lambda handler: None,  # addresses hold tokens and kernel ids
    }
    application = web.Application(_routes(voila), **settings)
    server = HTTPServer(application, max_body_size=MAX_REQUEST_BODY, idle_connection_timeout=IDLE_TIMEOUT)
    server.add_sockets(sockets)
    try:
        _announce(plan, port=sockets[0].getsockname()[1])
        while not stopping.is_set():
            await room.tidy()
            await asyncio.sleep(TIDY_INTERVAL)
    finally:
        server.stop()
        voila.log.disabled = True  # it would report each cell that is cut short as a kernel's death
        await room.close()
    with suppress(OSError):  # the terminal may be gone
        print("Stopped.")


def _configure_voila(plan: Plan, connection_files: str) -> Any:
    """No configuration file is read: one in the current folder could undo the guarantees, or run code."""
    config = Config()
    config.VoilaConfiguration.template = jupyter.TEMPLATE
    config.VoilaConfiguration.kernel_spec_manager_class = jupyter.OwnKernelOnly
    config.PasswordIdentityProvider.allow_password_change = False  # or any visitor could set one
    config.KernelManager.autorestart = False  # a new kernel would not have the page's widgets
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


def _routes(voila: Any) -> list[Any]:
    """Voilà's routes that list folders and serve files are left out."""
    kernel = r"(?P<kernel_id>[0-9a-f-]{36})"
    return [
        (r"/", handlers.Root),
        (r"/login", handlers.Login),
        (r"/voila/render/(.*)", handlers.Notebook),
        (rf"/voila/api/shutdown/{kernel}", handlers.Goodbye),
        (rf"/api/kernels/{kernel}", KernelHandler),
        (rf"/api/kernels/{kernel}/channels", handlers.WidgetChannel),
        (rf"/voila/templates/({jupyter.TEMPLATE}/static/\w[\w.-]*)", TemplateStaticFileHandler),
        *(route for route in voila.init_handlers() if route[0].startswith(STATIC_ROUTES)),
    ]


async def _render(
    voila: Any, settings: dict[str, Any], warm: WarmProcess | None, notebook: str, kernel_id: str
) -> AsyncIterator[str]:
    kernels = voila.kernel_manager
    await kernels.start_kernel(
        kernel_id=kernel_id,
        path="",
        fork=warm and partial(warm.fork, notebook),
        extra_arguments=["--HistoryManager.enabled=False"],
    )
    renderer = NotebookRenderer(
        voila_configuration=voila.voila_configuration,
        traitlet_config=voila.config,
        notebook_path=notebook,
        template_paths=voila.template_paths,
        config_manager=voila.config_manager,
        contents_manager=voila.contents_manager,
        base_url=voila.base_url,
        kernel_spec_manager=voila.kernel_spec_manager,
        page_config=get_page_config(voila.base_url, settings, voila.log, voila.voila_configuration),
    )
    await renderer.initialize()
    # Each renderer would compile the templates afresh, which is most of the server's work for a page.
    renderer.exporter.environment.bytecode_cache = FileSystemBytecodeCache(voila.connection_dir)
    async for piece, _ in renderer.generate_content_generator(kernel_id, kernels.get_kernel(kernel_id)):
        yield piece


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
