"""The script that a Python node runs in place of a function of the caller's. It passes each call on to the caller's process."""

import inspect
from collections.abc import Callable
from multiprocessing.connection import Client
from typing import Any


def connect(address: str, key: bytes, number: int) -> dict[str, Callable[..., Any]]:
    """Functions with the names and the keywords of the caller's."""
    caller = Client(address, authkey=key)

    def ask(request: Any) -> Any:
        caller.send(request)
        failure, answer = caller.recv()
        if failure:
            raise RuntimeError(failure)
        return answer

    def stand_in(name: str, parameters: list[tuple[str, Any]]) -> Callable[..., Any]:
        def call(*values: Any, **keywords: Any) -> Any:
            answer = ask((name, values, keywords))
            if name != "start":
                return answer

            # start changes headers in place. What it has left alone must stay the same object.
            outputs, changed = keywords.get("outputs", {}), answer["outputs"]
            for header, after in [*((outputs[port], changed[port]) for port in outputs), (values[0], answer["header"])]:
                header.update({key: value for key, value in after.items() if repr(value) != repr(header.get(key))})
            return None

        vars(call)["__signature__"] = inspect.Signature([inspect.Parameter(*parameter) for parameter in parameters])
        return call

    return {name: stand_in(name, parameters) for name, parameters in ask(number).items()}
