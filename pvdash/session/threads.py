"""Using a visitor's session from a thread of our own, which Streamlit does not interrupt."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextvars import copy_context

from streamlit.runtime.scriptrunner import add_script_run_ctx, get_script_run_ctx


def in_this_session(work: Callable[[], object]) -> Callable[[], None]:
    """Return a function that does `work` in the present session and language, from wherever it is called."""
    session, variables = get_script_run_ctx(), copy_context()

    def run() -> None:
        with ThreadPoolExecutor(1, initializer=add_script_run_ctx, initargs=(None, session)) as thread:
            thread.submit(variables.run, work).result()

    return run
