"""One line on standard error for each thing that happens, from this code and from its libraries alike."""

import logging
import sys

import structlog
from structlog.typing import Processor

from service.settings import LogFormat, LogLevel


def configure_logs(level: LogLevel, form: LogFormat) -> None:
    stamps: list[Processor] = [
        structlog.contextvars.merge_contextvars,
        structlog.processors.add_log_level,
        structlog.processors.TimeStamper(fmt="iso"),
        structlog.processors.format_exc_info,
    ]
    renderer: Processor
    if form == "json" or (form == "auto" and not sys.stderr.isatty()):
        renderer = structlog.processors.JSONRenderer()
    else:
        # Quoted, so that a user's text cannot pass for a line or a field of the log.
        renderer = structlog.dev.ConsoleRenderer(
            colors=sys.stderr.isatty(), repr_native_str=True, exception_formatter=structlog.dev.plain_traceback
        )
    threshold = logging.getLevelNamesMapping()[level.upper()]
    structlog.configure(
        processors=[*stamps, renderer],
        wrapper_class=structlog.make_filtering_bound_logger(threshold),
        logger_factory=structlog.WriteLoggerFactory(sys.stderr),
        cache_logger_on_first_use=True,
    )
    handler = logging.StreamHandler(sys.stderr)
    handler.setFormatter(structlog.stdlib.ProcessorFormatter(processor=renderer, foreign_pre_chain=stamps))
    # Below warnings, RQ and uvicorn only repeat what the service's own lines say.
    handler.setLevel(max(threshold, logging.WARNING))
    logging.basicConfig(handlers=[handler], force=True)
    logging.captureWarnings(True)
