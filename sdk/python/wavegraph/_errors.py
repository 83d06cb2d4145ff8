class Error(Exception):
    """A run failed. The text is the tool's own."""

    __module__ = "wavegraph"


class Mistake(Error, ValueError):
    """The graph, the input or an argument is wrong. The text names the cause and the remedy."""

    __module__ = "wavegraph"


class RunWarning(UserWarning):
    """A reason why a result may be wrong."""

    __module__ = "wavegraph"
