import sys

from gcalgebra.cli import main

sys.exit(main())
