"""`convlab lab`: the user's own copy of the notebooks, in JupyterLab."""

import argparse
import asyncio
import signal
import warnings
from pathlib import Path
from typing import Any

from convlab.cli.notebooks import EXPLORER, copy_notebooks, notebook_folder, removed_copies
from convlab.cli.serving import options
from convlab.cli.serving.access import LOOPBACK, bind
from convlab.cli.serving.startup import skip_slow_optional_imports

CANCEL_SECONDS = 2


def add_arguments(parser: argparse.ArgumentParser) -> None:
    where = parser.add_mutually_exclusive_group()
    where.add_argument(
        "folder",
        nargs="?",
        type=Path,
        default=Path("convlab-lessons"),
        metavar="DIR",
        help="where your copies are kept; files you have changed are never replaced (default: %(default)s)",
    )
    where.add_argument(
        "--course",
        type=Path,
        metavar="DIR",
        help="open your own course, in which removed lessons stay removed; a new one starts from ours",
    )
    options.add_shared(parser, default_port=8888)
    parser.add_argument("--copy-only", action="store_true", help="copy the notebooks, and start nothing")


def execute(args: argparse.Namespace) -> int:
    folder = (args.course or args.folder).expanduser().resolve()
    if not (args.course and any(folder.glob("*.ipynb"))):
        _bring_up_to_date(folder)
    print(f"Your notebooks are in {folder}")
    if not args.copy_only:
        _open_lab(folder, args.port, args.browser)
    return 0


def _bring_up_to_date(folder: Path) -> None:
    removed = removed_copies(folder)
    for name in copy_notebooks(notebook_folder(), folder):
        print(f"Kept your {name}. To get the current version too, rename yours and run this again.")
    for name in removed:
        if (folder / name).exists():
            print(f"Put back {name}, which was missing. `convlab lab --course DIR` puts nothing back.")


def _open_lab(folder: Path, wanted_port: int, browser: bool) -> None:
    skip_slow_optional_imports()
    from jupyterlab.labapp import LabApp  # takes a second to import

    from convlab.cli.serving import jupyter

    jupyter.prepare_environment()
    sockets = bind(LOOPBACK, wanted_port)
    port = sockets[0].getsockname()[1]
    for reserved in sockets:  # Jupyter opens its own
        reserved.close()
    settings = {
        "ServerApp.ip": LOOPBACK,
        "ServerApp.port": port,
        "ServerApp.root_dir": folder,
        "ServerApp.open_browser": browser,
        "ServerApp.allow_root": True,  # the only user in many containers
        "Application.log_level": "ERROR",
        "MappingKernelManager.transport_encryption": "auto",
        "ServerApp.kernel_spec_manager_class": f"{jupyter.__name__}.OwnKernelOnly",
        "ServerApp.kernel_websocket_connection_class": f"{jupyter.__name__}.NoDelayConnection",
        "LabApp.default_url": f"/lab/tree/{EXPLORER}",
        "LabApp.extension_manager": "readonly",  # the default one asks the network
        "VoilaConfiguration.template": jupyter.TEMPLATE,
    }
    arguments = [f"--{name}={value}" for name, value in settings.items()]
    with warnings.catch_warnings(record=True):  # Jupyter's packages warn one another of deprecations
        server = LabApp.initialize_server(arguments)  # type: ignore[no-untyped-call]
    server.web_app.settings["page_config_hook"] = _without_news

    def announce() -> None:
        token = server.identity_provider.token
        query = f"?token={token}" if token else ""
        print(f"JupyterLab is at {server.connection_url}lab/tree/{EXPLORER}{query}")
        print("Press Ctrl-C to stop.", flush=True)

    # Jupyter gives the address too, but only for some kinds of token, and before it is listening.
    server.log.addFilter(lambda record: "To access the server" not in record.getMessage())
    server.io_loop.add_callback(announce)
    # Left to itself, Jupyter asks for confirmation at a terminal, and elsewhere leaves its kernels running.
    signal.signal(signal.SIGINT, lambda *_: server.stop(from_signal=True))
    server.start()
    server.io_loop.run_sync(_cancel_requests)


async def _cancel_requests() -> None:
    """A page that is still loading keeps a worker thread alive, and Python would wait for it for ever."""
    if requests := asyncio.all_tasks() - {asyncio.current_task()}:
        for request in requests:
            request.cancel()
        await asyncio.wait(requests, timeout=CANCEL_SECONDS)


def _without_news(handler: object, page_config: dict[str, Any]) -> dict[str, Any]:
    """JupyterLab's offer of news would cover the corner of the explorer."""
    disabled = [*page_config.get("disabledExtensions", []), "@jupyterlab/apputils-extension:announcements"]
    return page_config | {"disabledExtensions": disabled}
