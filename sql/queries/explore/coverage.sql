select field, stream, complete_from, complete_to, evidence, remedy
from marts.record_coverage
order by remedy is null, field, stream
