"""`heapq`."""

from ..language import as_it_is

as_it_is("heapq", "heapify heappop heappush heappushpop heapreplace merge nlargest nsmallest")
