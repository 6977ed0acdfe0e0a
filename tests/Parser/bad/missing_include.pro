Include "absent.pro";
