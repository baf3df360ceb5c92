"""The `nx-simplex` command. Results go to standard output, everything else to standard error."""

# Nothing slow is imported here: until `main` runs, Ctrl-C would end in a traceback.
import sys
import warnings
from collections.abc import Sequence

from nx_simplex.cli._process import Interruptions, say, standard_streams

_BROKEN_PIPE = 141


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command and return its exit status."""
    with Interruptions() as interruptions:
        with interruptions.exiting_at_once():
            from nx_simplex.cli._errors import describe
            from nx_simplex.cli._parser import make_parser
        try:
            with standard_streams(), warnings.catch_warnings():
                warnings.showwarning = lambda message, *_, **__: say("warning", message)
                options = make_parser().parse_args(arguments)
                options.typed = sys.argv[1:] if arguments is None else list(arguments)
                options.run(options)
        except BrokenPipeError:
            return _BROKEN_PIPE
        except (KeyboardInterrupt, Exception) as error:
            # A library may have turned the interruption into an error of its own.
            if interruptions.signal or isinstance(error, KeyboardInterrupt):
                return interruptions.report()
            if sys.flags.dev_mode:
                raise
            say("error", describe(error))
            return 1
    return 0
