select
    started_at, pump_type, motor_type, motor_serial, manufacturer, repairs_before, repair_shop, contractor
from core.runs
where field = $field and well = $well
order by started_at desc, run_id desc
