import sys

from esokernel.cli import main

sys.exit(main())
