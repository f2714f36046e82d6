"""What a kernel.json runs: python -m esokernel.kernel LANGUAGE -f CONNECTION_FILE"""

import sys

from ipykernel.kernelapp import IPKernelApp

from esokernel.kernel.base import kernel_for
from esokernel.languages import find_language

IPKernelApp.launch_instance(
    sys.argv[2:],
    kernel_class=kernel_for(find_language(sys.argv[1])),
    # Programs never print through sys.stdout, and ipykernel's capture of it can hang a shutdown.
    outstream_class=None,
)
# The control thread may still be answering the shutdown. Closing its sockets now would hang it.
IPKernelApp.instance().control_thread.join(timeout=2)
