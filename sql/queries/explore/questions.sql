select source_file, question, rows, assumption
from meta.questions
order by position
