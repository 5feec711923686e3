"""How Jupyter is set up under both the dashboard and the lab."""

import os
from pathlib import Path

from jupyter_client.kernelspec import KernelSpecManager
from traitlets import default

TEMPLATE = "convlab"
BLAS_THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "MKL_NUM_THREADS",
    "OMP_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


class OwnKernelOnly(KernelSpecManager):
    """Offers this interpreter alone: a `python3` kernel registered elsewhere may not have convlab."""

    @default("kernel_dirs")
    def _kernel_dirs_default(self) -> list[str]:
        return []


def prepare_environment() -> None:
    """Let Voilà find our page template, and keep kernels from each starting a thread per core."""
    folders = [str(Path(__file__).with_name("share")), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, folders))
    for variable in BLAS_THREAD_VARIABLES:
        os.environ.setdefault(variable, "1")
