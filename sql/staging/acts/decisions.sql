-- One row is the latest row of a review workbook for one act; a decided one before a blank one.
select
    row_id, act_key, source_file, source_sheet, source_row,
    review_component as component, review_mode as mode, review_cause as cause, review_onset as onset,
    review_scope as scope, description,
    coalesce(review_component, review_mode, review_cause, review_onset) is not null as is_decided
from raw.rows
where kind = 'review' and is_usable
-- Engineers who share out copies of one workbook do not erase each other's decisions.
qualify row_number() over (partition by act_key order by is_decided desc, delivery desc, row_id desc) = 1
