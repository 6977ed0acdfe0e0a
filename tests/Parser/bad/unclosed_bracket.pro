a = Sqrt[2;
