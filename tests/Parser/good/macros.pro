Macro Countdown
  Printf("%g", n);
  n -= 1;
  CallTest (n > 0) Countdown;
Return
n = 2;
Call Countdown;
Macro("Double", "n = 2 * n + 1;");
Call "Double";
Parse[ Sprintf("n += %g;", 10) ];
Printf("%g", n);
