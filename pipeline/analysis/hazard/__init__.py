"""One model of the fleet's hazard, behind the comparisons, the forecast and the advice."""
