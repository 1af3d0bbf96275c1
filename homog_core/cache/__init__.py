"""The caches: bytes on disk, which processes share, and values in memory in front of that disk."""

from .disk import cache_folder, recall, remember
from .memory import Cache, all_on_disk, retry_failed_writes

__all__ = ["Cache", "all_on_disk", "cache_folder", "recall", "remember", "retry_failed_writes"]
