"""Gives Jupyter forked kernels. A *provisioner* is Jupyter's name for whatever launches a kernel."""

from collections.abc import Awaitable, Callable
from typing import Any

from jupyter_client.connect import KernelConnectionInfo
from jupyter_client.provisioning.local_provisioner import LocalProvisioner
from jupyter_server.services.kernels.kernelmanager import ServerKernelManager

from convlab.cli.serving.kernels.forking import ForkedKernel

Fork = Callable[[str, str], Awaitable[ForkedKernel | None]]  # from a kernel's connection file and folder


class ForkingProvisioner(LocalProvisioner):
    async def launch_kernel(
        self, cmd: list[str], fork: Fork | None = None, **options: Any
    ) -> KernelConnectionInfo:
        """Try `fork`, which comes from the caller of `start_kernel`, and then the ordinary start."""
        kernel = await fork(cmd[cmd.index("-f") + 1], options["cwd"]) if fork else None
        if kernel is None:
            return await super().launch_kernel(cmd, **options)
        self.process, self.pid, self.pgid = kernel, kernel.pid, kernel.pid  # type: ignore[assignment]
        return self.connection_info


class ForkingKernelManager(ServerKernelManager):
    """Jupyter would look for a provisioner among the installed entry points, so ours is set here."""

    async def _async_pre_start_kernel(self, **options: Any) -> tuple[list[str], dict[str, Any]]:
        self.provisioner = ForkingProvisioner(kernel_spec=self.kernel_spec, parent=self)
        return await super()._async_pre_start_kernel(**options)
