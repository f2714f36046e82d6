"""What a kernel.json runs: python -m esokernel.kernel LANGUAGE -f CONNECTION_FILE"""

import gc
import sys

# Starting makes many objects and no garbage, so the collector would search in vain.
gc.disable()

from esokernel.kernel.app import StackKernelApp  # noqa: E402

app = StackKernelApp.instance()
app.initialize(sys.argv[2:])
gc.freeze()
gc.enable()
app.start()
# The control thread may still be answering the shutdown. Closing its sockets now would hang it.
app.control_thread.join(timeout=2)
