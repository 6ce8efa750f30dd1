"""From a source to graphics and layers."""

from typing import TYPE_CHECKING

from ..model.runtime.exports import lazily

__all__ = ["render"]

if TYPE_CHECKING:
    from .api import render
else:
    __getattr__, __dir__ = lazily(__name__, dict.fromkeys(__all__, ".api"))
