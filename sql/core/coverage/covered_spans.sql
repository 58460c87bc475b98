-- One row is a stream of a field, with the time that it covers and the gaps at its ends.
from work.register_spans
union all by name
from work.stream_spans
