"""The kernel's process, for the language that its first argument names."""

import sys

from esokernel.kernel.encryption import EncryptingApp


class StackKernelApp(EncryptingApp):
    """A user's profile is written with Python's kernel in mind, so these are not left to it."""

    def init_io(self) -> None:
        # Programs never print through sys.stdout, and capturing it can hang a shutdown.
        self.set_trait("outstream_class", None)
        EncryptingApp.init_io(self)

    def init_kernel(self) -> None:
        # Only now that the sockets are open, so that the front end connects meanwhile.
        from esokernel.kernel.base import kernel_for
        from esokernel.languages import find_language

        self.kernel_class = kernel_for(find_language(sys.argv[1]))
        EncryptingApp.init_kernel(self)

    def init_path(self) -> None:
        """IPython before 9.7 adds the notebook's folder, whose files would then be imported."""
