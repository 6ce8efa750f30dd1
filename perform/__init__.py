"""The real-time engine, with its modes, clocks and ports."""

from typing import TYPE_CHECKING

from ..model.runtime.exports import lazily

__all__ = ["dry_run", "perform"]

if TYPE_CHECKING:
    from .api import dry_run, perform
else:
    __getattr__, __dir__ = lazily(__name__, dict.fromkeys(__all__, ".api"))
