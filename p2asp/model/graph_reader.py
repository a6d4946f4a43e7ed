"""What ``Instance.from_networkx`` needs of a reader. The package supplies one on first use."""

from collections.abc import Callable, Iterable
from typing import Any

# Takes the graph, the parts of a plan to use, and the machines, and gives an Instance.
read: Callable[[Any, str | Iterable[str] | None, int | None], Any]
