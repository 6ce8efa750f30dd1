"""What every package needs of Python itself: late imports, the collector and child interpreters."""
