"""How the dashboard starts a kernel for each page.

Nearly all of a new kernel's start is imports. So on Linux one *warm process* does them once, and each
kernel is a fork of it: a copy that shares the warm process's memory until it writes to it.

- `warm.py` is the warm process, and `preload.py` is the work that it does ahead.
- `forked.py` turns a fork into a kernel.
- `forking.py` is the server's end: it starts the warm process and asks it for kernels.
- `provisioner.py` hands those kernels to Jupyter, or starts one the ordinary way.
- `client.py` is the client through which the server talks to either kind of kernel.
- `quiet.py` spares either kind of kernel the messages that no page listens to.
"""

KERNEL_OPTIONS = [
    "--HistoryManager.enabled=False",
    f"--IPKernelApp.extensions={__name__}.quiet",
    f"--IPKernelApp.kernel_class={__name__}.quiet.QuietKernel",
]
