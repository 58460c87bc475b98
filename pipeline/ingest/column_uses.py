"""How each column of a table was used, in words."""

from pipeline.common.messages import joined, message
from pipeline.ingest.records import Records


def describe_columns(records: Records) -> tuple[list[str], list[str]]:
    """What each header was taken for, and the headers that were not used."""
    roles = records.table.roles
    used: list[str] = []
    for name, column in roles.named.items():
        line, unit = joined([column.header, name], " → "), roles.unit(name)
        converted = message("column.converted", line=line, unit=unit.name, times=unit.times)
        used.append(line if unit.times == 1 else converted)
    used += [message("column.clock", header=c.header, name=n) for n, c in roles.clocks.items()]
    unused = [column.header for column in roles.ignored]
    for column in (*roles.unnamed, *roles.unused):
        if column in roles.unnamed and (column.flat_header or column.header) in records.measures:
            used.append(message("column.condition", header=column.header))
        elif column.subject in records.attributes:
            used.append(message("column.attribute", header=column.header))
        else:
            unused.append(column.header)
    return used, unused


def describe_kind(records: Records) -> str:
    roles = records.table.roles
    is_log = (
        roles.kind == "acts"
        and "restored_at" in records.dates
        and not roles.has("act_no", "component")
    )
    return message("kind.stops" if is_log else f"kind.{roles.kind}")
