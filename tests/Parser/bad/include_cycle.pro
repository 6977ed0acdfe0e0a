Include "include_cycle.pro";
