Macro M
  a = b;
Return
Call M;
