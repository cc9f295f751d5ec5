"""What a study is made of, from the context that the rules read to the finished `Study`."""

from .study import Border, Service, Study

__all__ = ["Border", "Service", "Study"]
