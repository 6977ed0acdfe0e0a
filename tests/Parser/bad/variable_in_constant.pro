a = $Time;
