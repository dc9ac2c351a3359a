import json
import sys
from pathlib import Path

from deepdiff import DeepDiff

ours, theirs = (json.loads(Path(path).read_text()) for path in sys.argv[1:])
sys.exit(bool(DeepDiff(ours, theirs, math_epsilon=1e-6)))
