"""One module or subpackage for each file format."""

from typing import TYPE_CHECKING

from ..model.runtime.exports import lazily

__all__ = ["Score", "open_score"]

if TYPE_CHECKING:
    from .api import Score, open_score
else:
    __getattr__, __dir__ = lazily(__name__, dict.fromkeys(__all__, ".api"))
